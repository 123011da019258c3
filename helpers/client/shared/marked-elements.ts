/** Finds the elements that the builder has marked with a member's path in an attribute. */
import { splitOwner } from "../../model/paths.js";
import type { CollectionState, FieldState, View } from "../core/for-extras.js";
import { findAll, onClean } from "./elements.js";

export interface MarkedField {
  readonly element: HTMLElement;
  readonly path: string;
  readonly field: FieldState;
}

/** The member at a path. A row's path stands for its collection. */
export function memberAtPath({ formState }: View, path: string): FieldState | CollectionState | undefined {
  const [owner, name] = splitOwner(path.replace(/\[[^\]]*\]$/, ""));
  const row = formState.root.rowAt(owner);
  return row && [...row.fields, ...row.collections].find((each) => each.name === name);
}

/** The marked elements of fields, in the form or among some of its nodes. */
export function markedFields(view: View, attribute: string, within: readonly Node[] = [view.form]): MarkedField[] {
  return findAll(within, `[${attribute}]`).flatMap((element) => {
    const path = element.getAttribute(attribute) as string;
    const field = memberAtPath(view, path);
    return field && !("rows" in field) ? { element, path, field } : [];
  });
}

/** Calls `changed` after nodes have come into the form or left it, as by a row's template or an `if` binding. */
export function whenMarkupChanges(view: View, changed: (added: Node[], removed: Node[]) => unknown): void {
  const observer = new MutationObserver((records) =>
    changed(
      records.flatMap(({ addedNodes }) => [...addedNodes]),
      records.flatMap(({ removedNodes }) => [...removedNodes]),
    ),
  );
  observer.observe(view.form, { childList: true, subtree: true });
  view.own({ dispose: () => observer.disconnect() });
}

/** Calls `added` after marked elements have come into the form. */
export function whenMarkedAdded(view: View, attribute: string, added: () => void): void {
  whenMarkupChanges(view, (nodes) => findAll(nodes, `[${attribute}]`).length && added());
}

/**
 * Calls `follow` once for each marked element, also for those that come later. What it gives is disposed of when the
 * element goes. No row is bound for this.
 */
export function followMarked(
  view: View,
  attribute: string,
  follow: (element: HTMLElement, member: FieldState | CollectionState) => { dispose(): void },
): void {
  const seen = new WeakSet<Element>();
  // A property of a large form is slow to read.
  const isInForm = view.form.contains.bind(view.form);
  const scan = (nodes: readonly Node[]): void => {
    for (const element of findAll(nodes, `[${attribute}]`)) {
      const member =
        !seen.has(element) && isInForm(element) && memberAtPath(view, `${element.getAttribute(attribute)}`);
      if (!member) continue;
      seen.add(element);
      const subscription = follow(element, member);
      onClean(element, () => {
        seen.delete(element);
        subscription.dispose();
      });
    }
  };
  scan([view.form]);
  // A new row must be right before it gets the focus. The observer finds what the page's own bindings put in.
  view.listen<CustomEvent>(view.form, "knockform:row-added", ({ detail }) => scan(detail.elements));
  whenMarkupChanges(view, scan);
}
