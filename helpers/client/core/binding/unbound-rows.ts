import ko from "knockout";
import { ruleOf } from "../../../model/rules/rule.js";
import { nestingOf } from "../../shared/comments.js";
import { type Control, findAll } from "../../shared/elements.js";
import { passes } from "../saving/save.js";
import type { RowState } from "../state/row-state.js";
import { showsMarkup } from "./edits.js";
import { nodesOf, views } from "./view.js";

/**
 * The server's markup for a row is right until something happens to the row, so it is not bound until then.
 * This holds the top-level nodes of the rows that are still unbound.
 */
export const unboundRows = new WeakMap<Node, RowState>();

export const OUR_CONTROL = /^(?:value|checked|selectedOptions|files): (\w+)$/;
const OUR_ROWS = /^ko rows: \{ of: '[^']+', template: \d+ \}$/;

/** Binds the rows around a node, outermost first. It stops at the form, whose properties are slow to read. */
export function bindRowsAt(node: Node | null): void {
  for (let at = node; at && !views.has(at); ) {
    const row = unboundRows.get(at);
    if (row && !row.active) {
      row.activate();
      at = node;
    } else at = at.parentNode;
  }
}

/** A component is an element that the browser has no definition for. */
const CANDIDATES = "[data-bind],input,select,textarea,:not(:defined)";

function isTheirComment(node: Node): boolean {
  return nestingOf(node) > 0 && !OUR_ROWS.test(node.nodeValue as string);
}

/** Whether a control posts just what the server rendered, so that there is nothing to read or to put right. */
function postsAsRendered(control: Control, row?: RowState, field?: string): boolean {
  // The markup of these controls does not show whether they changed, so they are compared with the field.
  const compared = /^(hidden|color|select)/.test(control.type) && !control.querySelector("[selected]");
  const fieldState = compared && row?.fields.find(({ name }) => name === field);
  return fieldState ? control.value === String(fieldState.value.peek() ?? "") : showsMarkup(control);
}

function isTheirElement(element: Control, row?: RowState): boolean {
  const binding = element.getAttribute("data-bind");
  if (binding === null) return !element.matches("input,select,textarea") || !showsMarkup(element);
  const field = OUR_CONTROL.exec(binding)?.[1];
  return !field || !element.name?.includes(`[${field}]`) || !postsAsRendered(element, row, field);
}

/**
 * Whether a node could look or behave differently once bound: it has a binding of the page's, or a control that
 * shows something other than the server meant.
 * The browser does the searching, since each node that a script visits costs it an object.
 */
export function needsBinding(node: Node): boolean {
  if (node.nodeType !== Node.ELEMENT_NODE) return isTheirComment(node);
  const comments = document.createTreeWalker(node, NodeFilter.SHOW_COMMENT);
  while (comments.nextNode()) if (isTheirComment(comments.currentNode)) return true;
  return findAll<Control>([node], CANDIDATES).some((element) => isTheirElement(element, unboundRows.get(node)));
}

/** Makes `ko.contextFor` and `ko.dataFor` answer for a node in a row that is not bound yet. */
export function bindOnLookup(): void {
  for (const name of ["contextFor", "dataFor"] as const) {
    const lookUp = ko[name] as (node: Node) => unknown;
    Reflect.set(ko, name, (node: Node) => {
      bindRowsAt(node);
      return lookUp(node);
    });
  }
}

/** Whether an unbound row can be saved without being bound. Its markup then posts what its state holds. */
export function mayStayUnbound(row: RowState): boolean {
  const judgesInput = row.shape.fields.some(({ rules }) => rules.some((rule) => ruleOf(rule).judgesInput));
  if (!row.persisted || judgesInput || row.collections.some((collection) => collection.rows.peek().length))
    return false;
  return !nodesOf(row).some(needsBinding) && passes(row);
}
