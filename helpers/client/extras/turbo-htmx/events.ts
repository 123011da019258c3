import { core, type View } from "../../core/for-extras.js";

/** Listens to the whole page, after the listeners on its elements and on the document. */
export function listen<Detail>(
  types: string,
  listener: (detail: Detail, event: CustomEvent & { target: Element }) => unknown,
): void {
  for (const type of types.split(" "))
    window.addEventListener(type, (event) => listener((event as CustomEvent).detail, event as never));
}

/** The request of each button that saves by an `hx-post` of its own, held until the form's checks have passed. */
export const held = new WeakMap<Element, () => void>();

/** The bound form that an element sends: the element itself, or the form of such a button. */
export function viewSentBy(element: Element): View | undefined {
  const form = held.has(element) ? (element as HTMLButtonElement).form : element;
  return core.boundViews().find((view) => view.form === form);
}

export interface HtmxRequest {
  readonly elt: Element;
  readonly verb: string;
  readonly target: Element;
  readonly triggeringEvent?: Event;
}

/** An htmx attribute, which an element inherits from those around it. */
export function htmxSetting(element: Element, name: string): string | undefined {
  const owner = element.closest(`[hx-${name}],[data-hx-${name}]`);
  return owner?.getAttribute(`hx-${name}`) ?? owner?.getAttribute(`data-hx-${name}`) ?? undefined;
}
