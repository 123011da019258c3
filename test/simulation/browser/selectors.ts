import type { DOMWindow } from "jsdom";

const ATTRIBUTE = /^\[([\w-]+)(?:[~^$]?=["']?([\w:-]+)["']?(?: i)?)?\]$/;

/**
 * Spares jsdom most of a search by attributes alone, at which it is slow. An element cannot match unless it has one of
 * the attributes, with the text in it, so jsdom is asked only about those that do.
 */
export function narrowSearches(window: DOMWindow): void {
  for (const { prototype } of [window.Document, window.DocumentFragment, window.Element]) {
    const search = prototype.querySelectorAll;
    prototype.querySelectorAll = function (this: ParentNode, selector: string) {
      const parts = selector.split(",").map((part) => ATTRIBUTE.exec(part));
      if (parts.includes(null)) return search.call(this, selector);
      const mayMatch = (element: Element) =>
        parts.some(([, name, text = ""]) => element.getAttribute(name)?.toLowerCase().includes(text.toLowerCase()));
      const found: Element[] = [];
      const walk = (parent: ParentNode) => {
        for (let child = parent.firstElementChild; child; child = child.nextElementSibling) {
          if (mayMatch(child) && child.matches(selector)) found.push(child);
          walk(child);
        }
      };
      walk(this);
      return found;
    };
  }
}
