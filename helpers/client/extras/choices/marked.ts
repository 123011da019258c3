/** Finds the elements that the builder has marked with a field's path. */
import { splitOwner } from "../../../model/paths.js";
import { toArray } from "../../../model/shape.js";
import { core, type FieldState, format, type View } from "../../core/for-extras.js";
import { findAll } from "../../shared/elements.js";

export interface Marked {
  readonly element: HTMLElement;
  readonly path: string;
  readonly field: FieldState;
}

function markedBy({ formState }: View, element: HTMLElement, attribute: string): Marked | undefined {
  const path = element.getAttribute(attribute) as string;
  const [owner, name] = splitOwner(path);
  const field = formState.root.rowAt(owner)?.fields.find((each) => each.name === name);
  return field && { element, path, field };
}

export function allMarked(view: View, attribute: string, within: readonly Node[] = [view.form]): Marked[] {
  const elements = findAll(within, `[${attribute}]`);
  return elements.flatMap((element) => markedBy(view, element, attribute) ?? []);
}

/** Calls `follow` for each form that is bound, before this script ran or after. */
export function forEachForm(follow: (view: View) => void): void {
  core.extend({ bound: follow });
  if (typeof document !== "undefined") core.boundViews().forEach(follow);
}

/** Calls `added` when markup with this attribute comes into the form, as by a row's template or an `if` binding. */
export function whenAdded(view: View, attribute: string, added: () => void): void {
  const selector = `[${attribute}]`;
  const isMarked = (node: Node): boolean =>
    node instanceof Element && !!(node.matches(selector) || node.querySelector(selector));
  const observer = new MutationObserver(
    (records) => records.some((each) => [...each.addedNodes].some(isMarked)) && added(),
  );
  observer.observe(view.form, { childList: true, subtree: true });
  view.own({ dispose: () => observer.disconnect() });
}

/** One value of a field as its choice posts it. */
export function textOf({ member, row }: FieldState, value: unknown): string {
  return format({ ...member, list: false }, value, row.formState.locale);
}

/** A field's values, or those in `value`, as their choices post them. */
export function textsOf(field: FieldState, value = field.value.peek()): string[] {
  return toArray(value).flatMap((each) => textOf(field, each) || []);
}
