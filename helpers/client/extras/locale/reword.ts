import { repairComments } from "../../shared/comments.js";
import { setAttribute } from "../../shared/elements.js";
import { type Children, kindOf, sortChildren } from "./children.js";

/** The same thing in the old language and in the new. */
type Pair<T> = readonly [before: T, after: T];

const LEFT_ALONE = "script,style,noscript,link[rel=stylesheet],[data-form-state] > input,[data-widget]";
const BOUND_TEXT = /(^|,)\s*(text|html)\s*:/;
const FIXED_VALUE =
  "option,button,[type=checkbox],[type=radio],[type=submit],[type=button],[type=reset],[type=hidden]:not([data-bind])";
const ALIVE = "form,input,select,textarea,option,script,[data-bind]";

function childrenOf(node: Node): Iterable<Node> {
  return (node instanceof HTMLTemplateElement ? node.content : node).childNodes;
}

/** The controls of a live form hold the visitor's data. Those of a template hold defaults in one language's format. */
function rewordAttributes(live: Element, [before, after]: Pair<Element>): void {
  for (const name of new Set([...before.getAttributeNames(), ...after.getAttributeNames()])) {
    const [was, is] = [before.getAttribute(name), after.getAttribute(name)];
    if (was === is || live.getAttribute(name) !== was || /^(checked|selected|nonce|data-bind)$/.test(name)) continue;
    if (name !== "value" || !live.isConnected || live.matches(FIXED_VALUE)) setAttribute(live, name, is);
  }
}

/** After a create, a button shows its `data-update`, and `data-ko-new` holds what `startNew` puts back. */
function rewordCreated(live: Element, [before, after]: Pair<Element>): void {
  const read = (element: Element, name: string): string | null =>
    name === "textContent" ? element.textContent : element.getAttribute(name);
  const kept: Record<string, string | null> = JSON.parse(live.getAttribute("data-ko-new") as string);
  for (const name of Object.keys(kept)) if (kept[name] === read(before, name)) kept[name] = read(after, name);
  live.setAttribute("data-ko-new", JSON.stringify(kept));
  const text = live.matches("input") ? "value" : "textContent";
  const [was, is] = [read(before, "data-update"), read(after, "data-update")];
  if (is && read(live, text) === was) Reflect.set(live, text, is);
}

/** A sentence whose markup differs by language is replaced whole, if the page has done nothing with it. */
function replaceWhole(live: Element, [before, after]: Pair<Element>): boolean {
  if (live.matches(ALIVE) || live.querySelector(ALIVE) || live.innerHTML !== before.innerHTML) return false;
  const hadFocus = live !== document.activeElement && live.contains(document.activeElement);
  live.replaceChildren(...document.importNode(after, true).childNodes);
  if (hadFocus) live.querySelector<HTMLElement>("a[href],button")?.focus();
  return true;
}

function rewordSiblings(live: Children, [before, after]: Pair<Children>, form: Pair<Element> | undefined): void {
  for (const [kind, nodes] of live.kinds) {
    const [oldNodes = [], newNodes = []] = [before.kinds.get(kind), after.kinds.get(kind)];
    nodes.forEach((node, index) => {
      // `foreach` repeats what the server rendered once.
      const at = index % oldNodes.length;
      const was = oldNodes[at];
      // An option's value may have another format too.
      const is = was && (oldNodes.length === newNodes.length ? newNodes[at] : after.nodes[before.nodes.indexOf(was)]);
      if (is && is.nodeName === was?.nodeName) rewordNode(node, [was, is], form);
    });
  }
  for (const { template, rows } of live.regions) {
    const rendered = [before, after].map(({ regions }) => regions.find((each) => each.template === template)?.rows);
    const templates = form?.map((each) => each.querySelector(`[data-form-state] > [data-rows="${template}"]`)) ?? [];
    const blank = templates.map((each) => each && sortChildren(childrenOf(each)));
    for (const [key, nodes] of rows) {
      const same = rendered.map((each) => each?.has(key) && sortChildren(each.get(key) as Node[]));
      for (const [was, is] of [same, blank]) if (was && is) rewordSiblings(sortChildren(nodes), [was, is], form);
    }
  }
}

function rewordNode(node: Node, pair: Pair<Node>, form: Pair<Element> | undefined): void {
  if (node.nodeType === Node.TEXT_NODE) {
    if (node.nodeValue === pair[0].nodeValue) node.nodeValue = pair[1].nodeValue;
    return;
  }
  const [live, elements] = [node as Element, pair as Pair<Element>];
  if (live.matches(LEFT_ALONE)) return;
  if (live.hasAttribute("data-ko-new")) rewordCreated(live, elements);
  rewordAttributes(live, elements);
  if (live.matches("textarea") ? live.isConnected : BOUND_TEXT.test(live.getAttribute("data-bind") ?? "")) return;
  const [before, after] = [sortChildren(childrenOf(pair[0])), sortChildren(childrenOf(pair[1]))];
  const differ = String(before.nodes.map(kindOf)) !== String(after.nodes.map(kindOf));
  if (differ && replaceWhole(live, elements)) return;
  rewordSiblings(sortChildren(childrenOf(live)), [before, after], live.matches("form.ko-form") ? elements : form);
}

/** Makes a fetched page's comments like those of a bound form. */
export function prepare(page: Document): void {
  for (const form of page.querySelectorAll("form.ko-form")) repairComments(form);
}

/**
 * Merges three ways. Where the two renderings differ and the live node still reads as the old one, it takes the new.
 * Users' data is the same in both, so it is never touched.
 */
export function reword(live: Element, before: Element, after: Element): void {
  rewordNode(live, [before, after], undefined);
}
