/** `knockform/testing` runs this on a page without scripts, so it uses none of the browser's globals. */
import { BINDING_COMMENT, CARRIER, COMMENT_END, COMMENTS_BEFORE, COMMENTS_INSIDE } from "../../model/wire/comments.js";

/** `NodeFilter.SHOW_COMMENT`. */
const SHOW_COMMENT = 128;

function isElement(node: Node): boolean {
  return node.nodeType === node.ELEMENT_NODE;
}

function documentOf(node: Node): Document {
  return node.ownerDocument ?? (node as Document);
}

/** 1 for a comment that opens one of Knockout's virtual elements, -1 for one that closes it, and else 0. */
export function nestingOf(node: Node): number {
  if (node.nodeType !== node.COMMENT_NODE) return 0;
  const text = node.nodeValue as string;
  return /^\s*ko\s/.test(text) ? 1 : /^\s*\/ko\s*$/.test(text) ? -1 : 0;
}

/** The comments that mark rows and Knockout's virtual elements. */
export function bindingComments(root: Node): Comment[] {
  const found: Comment[] = [];
  const walker = documentOf(root).createTreeWalker(root, SHOW_COMMENT);
  while (walker.nextNode()) found.push(walker.currentNode as Comment);
  return found.filter(({ data }) => BINDING_COMMENT.test(data));
}

/**
 * Closes what is open at an element's end. Comments that close more than is open belong in the element before them,
 * which had no end tag.
 */
function balance(parent: ParentNode): void {
  let open = 0;
  let run: Node[] = [];
  for (const node of [...parent.childNodes]) {
    if (isElement(node)) run = [];
    else run.push(node);
    open += nestingOf(node);
    if (open >= 0) continue;
    (node as Comment).previousElementSibling?.append(...run.splice(0));
    open = 0;
  }
  while (open--) parent.append(documentOf(parent).createComment("/ko"));
}

/**
 * The parser opens a `<tbody>` at the first `<tr>`, which leaves the comments before it outside. They are moved in,
 * to be beside the comments that close them.
 */
function repairTables(root: ParentNode): void {
  for (const body of root.querySelectorAll("tbody")) {
    let open = 0;
    for (let node = body.firstChild; node; node = node.nextSibling) open += nestingOf(node);
    while (open < 0 && body.previousSibling && !isElement(body.previousSibling)) {
      open += nestingOf(body.previousSibling);
      body.prepend(body.previousSibling);
    }
  }
}

/** Puts the comments where binding needs them: from their copies in attributes if any was dropped, and inside tables. */
export function repairComments(root: ParentNode): void {
  for (const { content } of root.querySelectorAll("template")) repairComments(content);
  const copies = [COMMENTS_BEFORE, COMMENTS_INSIDE].flatMap((name) =>
    Array.from(root.querySelectorAll(`[${name}]`), (element) => {
      const texts = (element.getAttribute(name) as string).split(COMMENT_END);
      element.removeAttribute(name);
      return { element, texts, inside: name === COMMENTS_INSIDE };
    }),
  );
  const present = copies.length ? bindingComments(root) : [];
  const starts = (texts: string[]): number => texts.filter((text) => text.trim() !== "/ko").length;
  if (starts(present.map(({ data }) => data)) < starts(copies.flatMap(({ texts }) => texts))) {
    for (const comment of present) comment.remove();
    const parents = copies.map(({ element, texts, inside }) => {
      element[inside ? "append" : "before"](...texts.map((text) => documentOf(root).createComment(text)));
      return inside ? element : (element.parentNode as ParentNode);
    });
    new Set(parents.reverse()).forEach(balance);
  }
  for (const carrier of root.querySelectorAll(`[${CARRIER}]`)) carrier.remove();
  repairTables(root);
}
