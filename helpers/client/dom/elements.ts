import ko from "knockout";

export type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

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

/** Runs `effect` now and whenever what it read changes, until Knockout cleans the node. */
export function whileBound(node: Node, effect: () => void): void {
  const computed = ko.computed(effect);
  ko.utils.domNodeDisposal.addDisposeCallback(node, () => computed.dispose());
}

/** A control named `action` or `submit` hides the form's own property of that name, so go by the prototype. */
export function callForm<T = void>(form: HTMLFormElement, method: string, ...parameters: unknown[]): T {
  return Reflect.get(HTMLFormElement.prototype, method).apply(form, parameters);
}
