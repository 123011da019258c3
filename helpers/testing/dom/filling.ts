import { readFile } from "node:fs/promises";
import path from "node:path";
import type { DOMWindow } from "jsdom";
import type { Upload, Value } from "../api.js";
import { fileList } from "../browser/files.js";
import { type Control, isBox, type Labelled } from "./controls.js";
import { isShown, listed, squish } from "./reading.js";

/** One of a select's options or of a group's boxes. */
interface Choice {
  readonly text: string;
  readonly element: HTMLOptionElement | HTMLInputElement;
}

const FILE_TYPES: Record<string, string> = {
  ...{ png: "image/png", jpg: "image/jpeg", jpeg: "image/jpeg", gif: "image/gif", webp: "image/webp" },
  ...{ svg: "image/svg+xml", pdf: "application/pdf", json: "application/json", zip: "application/zip" },
  ...{ txt: "text/plain", csv: "text/csv", html: "text/html", mp3: "audio/mpeg", mp4: "video/mp4" },
};

function choicesOf({ element, choices }: Labelled): Choice[] | undefined {
  if (choices) return choices.map((each) => ({ text: each.names[0] ?? "", element: each.element as HTMLInputElement }));
  if (element.localName !== "select") return undefined;
  return [...(element as HTMLSelectElement).options].map((option) => ({ text: option.label, element: option }));
}

function takesSeveral({ element, choices }: Labelled): boolean {
  return (choices?.[0]?.element ?? element).matches("[multiple], [type=checkbox]");
}

function isChosen({ element }: Choice): boolean {
  return "selected" in element ? element.selected : element.checked;
}

function obstacleTo({ element }: Choice): string | undefined {
  if (!isShown(element)) return "hidden";
  return element.matches(":disabled, optgroup[disabled] *") ? "disabled" : undefined;
}

export function read(target: Labelled): string | boolean | string[] {
  const control = target.element as Control;
  if (control.localName === "output") return squish(control.value);
  if (control.type === "file") return [...((control as HTMLInputElement).files ?? [])].map(({ name }) => name);
  const chosen = choicesOf(target)
    ?.filter(isChosen)
    .map(({ text }) => text);
  if (chosen) return takesSeveral(target) ? chosen : (chosen[0] ?? "");
  return isBox(control) ? control.checked : (control as Control).value;
}

/** Makes a change between the events that a visitor's would bring. */
export function edit(window: DOMWindow, label: string, control: Control, change: () => void): void {
  if (!isShown(control)) throw new Error(`"${label}" is hidden, so a visitor cannot change it.`);
  if (control.matches(":disabled, [readonly], output")) {
    throw new Error(
      `"${label}" is ${control.matches(":disabled") ? "disabled" : "read-only"}, so a visitor cannot change it.`,
    );
  }
  control.focus();
  change();
  // A click on a box brings these by itself.
  for (const type of isBox(control) ? [] : ["input", "change"]) {
    control.dispatchEvent(new window.Event(type, { bubbles: true }));
  }
  control.blur();
}

export function tick(window: DOMWindow, label: string, box: HTMLInputElement, on: boolean): void {
  if (box.checked === on) return;
  if (!on && box.type === "radio") throw new Error(`"${label}" is a radio button. Choose another one to clear it.`);
  edit(window, label, box, () => box.click());
}

function choose(window: DOMWindow, label: string, target: Labelled, choices: Choice[], value: Value): void {
  const wanted = [value].flat().map((each) => {
    const found =
      choices.find(({ text }) => text === squish(String(each))) ??
      choices.find(({ element }) => element.value === String(each));
    const obstacle = found && !isChosen(found) && obstacleTo(found);
    if (found && !obstacle) return found;
    const problem = found ? `The choice "${each}" of "${label}" is ${obstacle}` : `"${label}" has no choice "${each}"`;
    throw new Error(`${problem}. Its choices: ${listed(choices.map(({ text }) => text))}.`);
  });
  const several = takesSeveral(target);
  if (!several && wanted.length !== 1) throw new Error(`"${label}" takes one choice, not ${wanted.length}.`);
  const changing = (several ? choices : wanted).filter(({ element }) => !element.disabled && isShown(element));
  if (target.choices) {
    for (const each of changing) tick(window, label, each.element as HTMLInputElement, wanted.includes(each));
    return;
  }
  edit(window, label, target.element as Control, () => {
    for (const each of changing) (each.element as HTMLOptionElement).selected = wanted.includes(each);
  });
}

export function write(window: DOMWindow, label: string, target: Labelled, value: Value): void {
  const control = target.element as Control;
  const refuse = (takes: string): never => {
    throw new TypeError(`"${label}" takes ${takes}, not ${JSON.stringify(value)}.`);
  };
  const choices = choicesOf(target);
  if (control.type === "file") refuse("a file from attach()");
  if (choices) choose(window, label, target, choices, value);
  else if (isBox(control)) tick(window, label, control, typeof value === "boolean" ? value : refuse("true or false"));
  else {
    const text = typeof value === "string" || typeof value === "number" ? String(value) : refuse("text");
    const trial = Object.assign(target.element.cloneNode() as Control, { value: text });
    if (text.trim() && !trial.value) refuse(`what an <input type="${trial.type}"> can hold`);
    edit(window, label, control, () => Object.assign(control, { value: text }));
  }
}

export async function attach(
  window: DOMWindow,
  label: string,
  { element }: Labelled,
  uploads: Upload[],
): Promise<void> {
  const input = element as HTMLInputElement;
  if (input.type !== "file") throw new TypeError(`"${label}" is not a file input. Use fill().`);
  if (uploads.length > 1 && !input.multiple) throw new TypeError(`"${label}" takes one file, not ${uploads.length}.`);
  const files = uploads.map(async (upload): Promise<File> => {
    if (typeof upload !== "string") {
      return new window.File([new Uint8Array(await upload.arrayBuffer())], upload.name, { type: upload.type });
    }
    const type = FILE_TYPES[path.extname(upload).slice(1).toLowerCase()];
    return new window.File([new Uint8Array(await readFile(upload))], path.basename(upload), { type });
  });
  const chosen = await Promise.all(files);
  edit(window, label, input, () => Object.assign(input, { files: fileList(window, chosen) }));
}
