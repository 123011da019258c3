/** Adds radio buttons and checkboxes to a group that the server rendered. */
import ko from "knockout";
import type { BoxJson, ChoiceJson } from "../../../model/wire/choices.js";
import type { FieldState } from "../../core/for-extras.js";
import { create } from "../../shared/elements.js";

export function patternOf(group: Element): BoxJson {
  return JSON.parse(group.getAttribute("data-boxes") as string);
}

/** A row that is not bound yet binds what it has when its turn comes. */
export function append(group: Element, { row }: FieldState, element: Element): void {
  group.append(element);
  if (row.active) ko.applyBindings(ko.contextFor(group), element);
}

export function addBox(group: Element, field: FieldState, choice: ChoiceJson, checked: boolean): HTMLInputElement {
  const pattern = patternOf(group);
  const usual = `${pattern.input.id}_${choice.value
    .replace(/[\s.]/g, "_")
    .replace(/[^-\p{L}\p{M}\p{N}_]/gu, "")
    .toLowerCase()}`;
  let id = usual;
  for (let number = 2; document.getElementById(id); number++) id = `${usual}--${number}`;
  const own = { id, value: choice.value, checked: checked ? "checked" : undefined };
  const input = create("input", { ...pattern.input, ...own, ...choice.attributes });
  const label = create("label", { class: pattern.label || undefined, for: input.id }, choice.label);
  try {
    if (choice.markup) label.innerHTML = choice.markup;
  } catch {
    // Trusted Types refuse a string as markup, and the label keeps its text.
  }
  append(group, field, create("div", { class: pattern.choice || undefined }, input, label));
  return input;
}

/** The hidden input that empties the field goes too. The script posts a blank by itself. */
export function emptyGroup(group: Element): void {
  for (const child of [...group.children]) {
    if (child.matches("[data-error]")) group.after(child);
    else {
      group.after(...child.querySelectorAll("[data-error]"));
      ko.removeNode(child);
    }
  }
}

export function boxesIn(group: Element): HTMLInputElement[] {
  return [...group.querySelectorAll<HTMLInputElement>("[type=radio],[type=checkbox]")];
}

/** The label of each choice that a select or a group has, by what it posts. */
export function labelsIn(control: Element): [text: string, label: string][] {
  if (control instanceof HTMLSelectElement) return [...control.options].map(({ value, text }) => [value, text]);
  return boxesIn(control).map((box) => [box.value, box.nextElementSibling?.textContent ?? box.value]);
}
