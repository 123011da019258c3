import ko from "knockout";

export type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

/** A Trix editor, which keeps its text in a hidden input. */
interface Editor {
  value: string;
  /** The text that it was last given, before it rewrote that text in its own way. */
  readonly defaultValue: string;
  readonly editor: { canUndo(): boolean };
}

export function isChoice(control: Control): control is HTMLInputElement & { type: "checkbox" | "radio" } {
  return control.type === "checkbox" || control.type === "radio";
}

/** The editor that writes a hidden input, once it has started. */
export function editorOf({ type, id }: Control): Editor | undefined {
  if (type !== "hidden") return undefined;
  const editors = [...document.getElementsByTagName("trix-editor")] as (Element & Editor)[];
  return editors.find((each) => each.getAttribute("input") === id && each.editor);
}

/** Sets an attribute, or removes it for null. An attribute that is right already is not written. */
export function setAttribute(element: Element, name: string, value: string | null): void {
  if (value === null) element.removeAttribute(name);
  else if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

export function setHidden(element: Element, hidden: boolean): void {
  setAttribute(element, "hidden", hidden ? "hidden" : null);
}

/** Adds or removes space-separated tokens, leaving the attribute as the server would have written it. */
export function toggleTokens(element: Element, name: string, tokens: string | undefined, on: boolean): void {
  if (!tokens) return;
  const ours = tokens.split(" ");
  const others = (element.getAttribute(name) ?? "").split(" ").filter((token) => token && !ours.includes(token));
  setAttribute(element, name, [...others, ...(on ? ours : [])].join(" ") || null);
}

export function create<Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  attributes: Record<string, string | undefined> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Name] {
  const element = document.createElement(name);
  for (const [key, value] of Object.entries(attributes)) if (value !== undefined) element.setAttribute(key, value);
  element.append(...children);
  return element;
}

/** The elements among some nodes, or inside them, that match. */
export function findAll<T extends Element = HTMLElement>(nodes: readonly Node[], selector: string): T[] {
  return nodes.flatMap((node) =>
    node instanceof Element
      ? ([...(node.matches(selector) ? [node] : []), ...node.querySelectorAll(selector)] as T[])
      : [],
  );
}

/** Runs when Knockout cleans the node. */
export function onClean(node: Node, dispose: () => void): void {
  ko.utils.domNodeDisposal.addDisposeCallback(node, dispose);
}

/** Runs `effect` now and whenever what it read changes, until Knockout cleans the node. */
export function whileBound(node: Node, effect: () => void): void {
  const computed = ko.computed(effect);
  onClean(node, () => computed.dispose());
}

/** Keeps an item in a set until Knockout cleans the node. */
export function keepIn<T>(set: Set<T>, item: T, node: Node): void {
  set.add(item);
  onClean(node, () => set.delete(item));
}

/** Listens as Knockout's bindings do, which is through jQuery if the page has it. Its widgets send no real events. */
export function on<E extends Event>(element: Element, types: string, listener: (event: E) => void): void {
  for (const type of types.split(" ")) ko.utils.registerEventHandler(element, type, listener as EventListener);
}
