import { TEMPLATE_PLACE } from "../../../model/paths.js";
import type { RowState } from "../state/row-state.js";

/** Rows that were made from a template, whose controls show the defaults. */
export const fromTemplate = new WeakSet<RowState>();

/** Rows that `spare` added. */
export const spares = new WeakSet<RowState>();

/** A new row's nodes. Each name and id is worked out from the live rows that the templates around it stand for. */
export function fillTemplate(
  template: HTMLTemplateElement,
  rows: Readonly<Record<number, RowState>>,
): DocumentFragment {
  const fragment = document.importNode(template.content, true);
  const placed = (whole: string, part: "name" | "id" | "path", id: string): string =>
    rows[Number(id)]?.place[part] ?? whole;
  for (const element of fragment.querySelectorAll("*")) {
    for (const attribute of element.attributes) {
      if (attribute.value.includes("__")) attribute.value = attribute.value.replace(TEMPLATE_PLACE, placed);
    }
  }
  return fragment;
}
