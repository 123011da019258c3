/** Binds the parts of `dateSelect` and of the control `dateParts` to their field's one observable, and judges typed dates. */

import ko from "knockout";
import { DATE_PARTS, joinDate, splitDate } from "../../../model/wire/date-parts.js";
import { core, type FieldState, type View } from "../../core/for-extras.js";
import { forEachForm } from "../../shared/bound-forms.js";
import { type Control, onClean } from "../../shared/elements.js";
import { refuseDoubts } from "./doubts.js";

const PART = "[data-date-part]";

const bound = new WeakSet<Element>();

function groupOf(control: Element): Element {
  return control.closest("[data-date-order]") as Element;
}

function read(control: Control, { row, name }: FieldState): string {
  const partAt = (at: number): string => groupOf(control).querySelector<Control>(`[name*="(${at + 1}i)"]`)?.value ?? "";
  return joinDate(
    DATE_PARTS.map((_, at) => partAt(at)),
    String(row.stored[name] ?? ""),
    row.formState.locale,
  );
}

function show(control: Control, text: string): string {
  const part = splitDate(text)[Number(/\((\d)i\)/.exec(control.name)?.[1]) - 1] as string;
  // A typed "03" stays that while the visitor fills in the other parts.
  return part && control.value === `0${part}` ? control.value : part;
}

/** The language switch rewrites the order, and this moves the parts to match. */
function arrange(group: Element): void {
  const order = (group.getAttribute("data-date-order") as string).split(" ");
  const parts = order.map((part) => group.querySelector(`.kf-date-${part}`) as Element);
  const children = [...group.children];
  let next = 0;
  const wanted = children.map((child) => (parts.includes(child) ? (parts[next++] as Element) : child));
  if (wanted.every((child, at) => child === children[at])) return;
  const focused = document.activeElement as HTMLElement | null;
  group.append(...wanted);
  if (group.contains(focused)) focused?.focus();
}

function bind(control: Control, context: ko.BindingContext | undefined): void {
  if (!context || bound.has(control)) return;
  bound.add(control);
  onClean(control, () => bound.delete(control));
  core.bindPart(control, control.getAttribute("data-date-part") as string, context);
}

ko.bindingHandlers.datePart = {
  init(control: Control, _value, _all, _viewmodel, context) {
    bind(control, context);
  },
};

function followLanguage({ form, listen }: View): void {
  listen(form, "knockform:locale", () => {
    const templates = [...form.querySelectorAll("template")].map(({ content }) => content);
    for (const root of [form, ...templates]) root.querySelectorAll("[data-date-order]").forEach(arrange);
  });
}

core.extend({ parts: { selector: PART, read, show } });
forEachForm(followLanguage);
forEachForm(refuseDoubts);
// A form that was bound before this script ran has passed over the `datePart` bindings.
for (const view of typeof document === "undefined" ? [] : core.boundViews()) {
  for (const control of view.form.querySelectorAll<Control>(PART)) bind(control, ko.contextFor(control));
}
