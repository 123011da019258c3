/** A date in parts, filled in and read by its group's label as one `YYYY-MM-DD`. */
import type { DOMWindow } from "jsdom";
import type { Value } from "../api.js";
import type { Control, Labelled } from "./controls.js";
import { write } from "./filling.js";

/** The controls for the year, the month and the day. A part that the form does not show is null. */
function partsOf({ element }: Labelled): (Control | null)[] {
  return [1, 2, 3].map((number) => element.querySelector<Control>(`[name*="(${number}i)"]:not([type=hidden])`));
}

export function isDate(target: Labelled): boolean {
  return !target.choices && partsOf(target).some(Boolean);
}

export function fillDate(window: DOMWindow, label: string, target: Labelled, value: Value): void {
  const texts = value === "" ? ["", "", ""] : String(value).split("-");
  const parts = partsOf(target);
  if (texts.length > 3 || parts.some((part, at) => part && texts[at] === undefined)) {
    throw new TypeError(`"${label}" takes a date such as "2030-12-31", not ${JSON.stringify(value)}.`);
  }
  parts.forEach((element, at) => {
    const text = texts[at] as string;
    if (element) write(window, label, { element, names: [label] }, at ? text.replace(/^0(?=\d$)/, "") : text);
  });
}

export function readDate(target: Labelled): string {
  const texts = partsOf(target).map((part, at) => (at && part?.value ? part.value.padStart(2, "0") : part?.value));
  return texts.some(Boolean) ? texts.slice(0, texts.findLastIndex((text) => text !== undefined) + 1).join("-") : "";
}
