import { TEMPLATE_PLACE } from "../../model/paths.js";
import type { RowNode } from "../state/row-node.js";

/**
 * The parser opens a `<tbody>` at the first `<tr>`, which leaves the comments before it outside. They are moved in,
 * to be beside the comment that closes them.
 */
export function repairTables(root: ParentNode): void {
  for (const body of root.querySelectorAll("tbody")) {
    const comments: Node[] = [];
    for (let node = body.previousSibling; node && node.nodeType !== Node.ELEMENT_NODE; node = node.previousSibling) {
      if (node.nodeType !== Node.COMMENT_NODE) continue;
      if (node.nodeValue === "/ko") break;
      comments.unshift(node);
      if (!node.nodeValue?.startsWith("ko rows:")) continue;
      const depth = (sum: number, { nodeValue }: Node): number =>
        sum + Number(/^\s*ko\s/.test(nodeValue ?? "")) - Number(/^\s*\/ko/.test(nodeValue ?? ""));
      if ([...body.childNodes].reduce(depth, 0) < 0) body.prepend(...comments);
      break;
    }
  }
}

/** A new row's nodes. Each name and id is worked out from the live rows that the templates around it stand for. */
export function stamp(template: HTMLTemplateElement, rows: Readonly<Record<number, RowNode>>): DocumentFragment {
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
