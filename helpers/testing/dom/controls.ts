import { ariaNames, captionOf, isShown } from "./reading.js";
import type { Named, Region } from "./region.js";

export type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

/** A control, or a group whose `choices` are radio buttons or checkboxes. */
export interface Labelled extends Named {
  readonly choices?: readonly Labelled[];
}

const BUTTON_TYPES = "[type=submit], [type=button], [type=reset], [type=image]";
const CONTROLS = `input:not([type=hidden], ${BUTTON_TYPES}), select, textarea, output`;

export function isBox(element: Element): element is HTMLInputElement {
  return element.matches("input:is([type=checkbox], [type=radio])");
}

/** One pass over the labels, because `control.labels` reads the whole document each time. */
function captionsIn(document: Document): Map<Element | null, string[]> {
  const captions = new Map<Element | null, string[]>();
  for (const label of document.querySelectorAll("label")) {
    const control = label.htmlFor ? document.getElementById(label.htmlFor) : label.querySelector(CONTROLS);
    captions.set(control, [...(captions.get(control) ?? []), captionOf(label)]);
  }
  return captions;
}

export function labelled(region: Region): Labelled[] {
  const elements = region.all<Control>(CONTROLS);
  const captions = elements[0] && captionsIn(elements[0].ownerDocument);
  const controls = elements.map((element) => {
    const names = [...(captions?.get(element) ?? []), ...ariaNames(element)].filter(Boolean);
    return { element, names: names.length ? names : [element.getAttribute("placeholder") ?? ""] };
  });
  const groups = region.all("fieldset, [role=group], [role=radiogroup]").flatMap((element): Labelled | [] => {
    const choices = controls.filter((each) => each.element.localName !== "output" && element.contains(each.element));
    const isGroup = choices.every((each) => isBox(each.element) && each.element.name === choices[0]?.element.name);
    const legends = [...element.children].filter(({ localName }) => localName === "legend");
    const names = [...legends.map(captionOf), ...ariaNames(element)];
    if (choices.length && isGroup) return { element, choices, names };
    // Only the group nearest to a date's parts stands for the date.
    const date = element.closest("[data-date-order]") ?? element.querySelector("[data-date-order]");
    return date?.closest("fieldset, [role=group]") === element ? { element, names } : [];
  });
  return [...controls, ...groups];
}

function byCaption(element: HTMLElement): Named {
  const caption = element.localName === "input" ? element.getAttribute("value") : captionOf(element);
  const image = element.matches("[alt]") ? element : element.querySelector("[alt]");
  return { element, names: [caption ?? "", ...ariaNames(element), image?.getAttribute("alt") ?? "", element.title] };
}

export function buttons(region: Region): Named[] {
  return region.all(`button, input:is(${BUTTON_TYPES}), [role=button]`).map(byCaption);
}

/** Links of one name to one address are one link to a visitor. */
export function links(region: Region): Named[] {
  const distinct = new Map<string, Named>();
  for (const link of region.all("a[href]").map(byCaption)) {
    const key = `${link.element.getAttribute("href")} ${link.names} ${isShown(link.element)}`;
    if (!distinct.has(key)) distinct.set(key, link);
  }
  return [...distinct.values()];
}

export function forms(region: Region): Named[] {
  return region.all<HTMLFormElement>("form").map((element) => {
    const model = element.querySelector("[name*='[']")?.getAttribute("name")?.split("[")[0];
    const attributes = ["id", "name", "action"].map((name) => element.getAttribute(name)?.split("?")[0] ?? "");
    const [id = "", ...rest] = attributes;
    return { element, names: [...ariaNames(element), id, model ?? "", ...rest] };
  });
}
