import { isShown, listed, squish } from "./reading.js";
import type { Region } from "./region.js";

type Button = HTMLButtonElement | HTMLInputElement;

function isSubmit(element: Element): element is Button {
  return /^(?:submit|image)$/.test((element as Button).type);
}

export function click(element: HTMLElement, name: string): void {
  if (element.matches(":disabled")) throw new Error(`The button "${name}" is disabled.`);
  const form = isSubmit(element) ? element.form : null;
  const refusals: string[] = [];
  const note = ({ target }: Event): unknown => {
    const { name, validationMessage } = target as HTMLInputElement;
    return refusals.push(`${name}: ${validationMessage}`);
  };
  // jsdom does not know `formnovalidate`.
  const waived = form && !form.hasAttribute("novalidate") && element.hasAttribute("formnovalidate");
  if (waived) form.setAttribute("novalidate", "");
  if (form && !form.hasAttribute("novalidate")) form.addEventListener("invalid", note, true);
  element.focus();
  element.click();
  form?.removeEventListener("invalid", note, true);
  if (waived) form.removeAttribute("novalidate");
  if (refusals.length) throw new Error(`A browser would not send this form. ${refusals.join("; ")}.`);
}

/** The form that a region is in, or its only one. A form of buttons alone counts only where there is no other. */
export function formOf(region: Region): HTMLFormElement {
  const around = region.all("*")[0]?.closest("form");
  const all = around ? [around] : region.all<HTMLFormElement>("form");
  const withFields = all.filter((form) =>
    form.querySelector("input:not([type=hidden], [type=submit]), select, textarea"),
  );
  const [form, ...others] = withFields.length ? withFields : all;
  if (form && !others.length) return form;
  if (!form) throw new Error(`There is no form in ${region.title}.`);
  const names = [form, ...others].map((each) => each.getAttribute("id") ?? each.getAttribute("action") ?? "");
  throw new Error(`There are several forms in ${region.title}: ${listed(names)}. Choose one with form().`);
}

/** Does what Enter does in one of a form's fields. */
export function submit(form: HTMLFormElement): void {
  const button = [...form.ownerDocument.querySelectorAll("button, input")].find(
    (each): each is Button => isSubmit(each) && each.form === form,
  );
  if (button) click(button, button.textContent || button.value);
  else form.requestSubmit();
}

/** A row button is found by what it posts, so its wording and language do not matter. */
export function rowButton(region: Region, action: string, association?: string, values?: object): HTMLElement {
  const own = region
    .all<HTMLButtonElement>(`button[name=_intent][value^="${action}:"]:not([hidden])`)
    .filter((button) => region.owns(button));
  const addsTo = ({ value }: HTMLButtonElement): string => value.replace(/\?.*/s, "").split(/[:.]/).at(-1) as string;
  const hasValues = ({ value }: HTMLButtonElement): boolean => {
    const given = JSON.parse(/\?(.*)/s.exec(value)?.[1] ?? "{}");
    return Object.entries(values ?? {}).every(([name, wanted]) => String(given[name]) === String(wanted));
  };
  const found = own.filter((button) => !association || addsTo(button) === association);
  if (new Set(found.map(({ form }) => form)).size > 1) {
    throw new Error(`Several forms in ${region.title} have "${association}". Choose one with form().`);
  }
  const fitting = found.filter(hasValues);
  const button = fitting.find(isShown);
  if (button) return button;
  if (fitting[0]) throw new Error(`The button "${squish(fitting[0].textContent ?? "")}" is hidden in ${region.title}.`);
  if (found[0])
    throw new Error(`No Add button of "${association}" in ${region.title} has the values ${JSON.stringify(values)}.`);
  const helper = { up: "moveUp", down: "moveDown" }[action] ?? `${action}Item`;
  const others = association ? ` Rows can be added to: ${listed(own.map(addsTo))}.` : "";
  throw new Error(
    `There is no ${helper}(${association ? `"${association}"` : ""}) button in ${region.title}.${others}`,
  );
}
