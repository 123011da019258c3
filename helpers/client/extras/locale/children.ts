import { nestingOf } from "../../shared/comments.js";

const ROWS = /^ko rows:.*template: (\d+)/;

/** The rows of one `fieldsFor`, each as its nodes, by key. */
export interface Region {
  readonly template: string;
  readonly rows: Map<string, Node[]>;
}

/** Sibling nodes, sorted so that those of two renderings can be paired whatever a script has put between them. */
export interface Children {
  /** Elements and text outside any row, by kind. */
  readonly kinds: Map<string, Node[]>;
  /** The same nodes in order. */
  readonly nodes: Node[];
  readonly regions: Region[];
}

export function kindOf(node: Node): string {
  if (node.nodeType !== Node.ELEMENT_NODE) return "";
  const element = node as Element;
  const names = ["data-field", "data-error", "data-rows", "data-widget", "data-draft", "data-clashes"];
  // In a large form, a row button's type changes when its row is added or moved.
  if (element.localName !== "button") names.push("type");
  if (element.localName === "option") names.push("value");
  // A later class is often one that comes and goes.
  const look = element.getAttribute("class")?.trim().split(/\s/)[0];
  return JSON.stringify([element.localName, look, ...names.map((name) => element.getAttribute(name))]);
}

export function sortChildren(siblings: Iterable<Node>): Children {
  const children: Children = { kinds: new Map(), nodes: [], regions: [] };
  let region: Region | undefined;
  let row: Node[] = [];
  let depth = 0;
  for (const node of siblings) {
    const comment = node.nodeType === Node.COMMENT_NODE ? (node.nodeValue as string) : undefined;
    if (region) {
      depth += nestingOf(node);
      if (!depth) region = undefined;
      else if (depth === 1 && comment?.startsWith("row ")) {
        row = [];
        region.rows.set(comment.slice(4), row);
      } else row.push(node);
    } else if (comment !== undefined) {
      const template = ROWS.exec(comment)?.[1];
      if (template === undefined) continue;
      region = { template, rows: new Map() };
      [row, depth] = [[], 1];
      children.regions.push(region);
    } else if (node.nodeType === Node.ELEMENT_NODE || node.nodeValue?.trim()) {
      const kind = kindOf(node);
      const same = children.kinds.get(kind) ?? [];
      children.kinds.set(kind, same);
      same.push(node);
      children.nodes.push(node);
    }
  }
  return children;
}
