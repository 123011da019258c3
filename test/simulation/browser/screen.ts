import { fileList } from "../../../helpers/testing/browser/files.js";
import type { Item } from "../checker/facts.js";
import { guideName, normalized } from "../checker/rules.js";
import type { Page } from "./page.js";

/** The record or a row as the page shows it, with its own controls and buttons by name. */
export interface ShownItem extends Item {
  readonly rows: ShownItem[];
  readonly controls: Record<string, HTMLInputElement>;
  readonly buttons: Record<string, HTMLElement>;
  /** The controls that are hidden, other than with their step, and `rows` if the button that adds one is. */
  readonly unseen: Set<string>;
  /** The boxes that remove stored and kept files, by the file's name. */
  readonly boxes: Record<string, HTMLInputElement>;
  /** What is said under the region. The button that asks for its choices again is `regions`. */
  note?: string;
  /** The guides to choose from. Without the script they are radio buttons, which the button `find` brings. */
  readonly suggestions: HTMLElement[];
}

export interface Question {
  readonly text: string;
  readonly yours: HTMLElement;
  readonly theirs: HTMLElement;
}

/** What a visitor can see of a form. */
export interface Screen {
  readonly trip: ShownItem;
  /** The trip and all its rows that are not hidden. */
  readonly items: ShownItem[];
  readonly questions: Question[];
  readonly messages: string;
  readonly autosave?: string;
  /** The names of the open steps, and the buttons that lead to others. */
  readonly steps?: { readonly open: string[]; readonly buttons: HTMLButtonElement[] };
  readonly review: Element[];
  /** Whether the form posts to the route that makes a record. */
  readonly creates: boolean;
}

function questionsIn(panel: Element): Question[] {
  return [...panel.querySelectorAll("[role=group]")].map((group) => {
    const buttons = [...group.getElementsByTagName("button")];
    const text = [...group.children].map(({ textContent }) => textContent).join(" / ");
    return { text, yours: buttons[0], theirs: buttons.at(-1) };
  });
}

/** The box shows a guide's name, or the id until it has one. While it holds a search, the guide is the one that it posts. */
function guideIn(box: HTMLInputElement): string {
  const inputs = () => [...box.closest("[data-lookup]").querySelector("[data-boxes]").getElementsByTagName("input")];
  const posted = () => inputs().findLast(({ type, checked }) => checked || type === "hidden")?.value ?? "";
  const text = box.value === "guide" || !box.hasAttribute("role") ? posted() : box.value;
  return guideName(text) ?? text;
}

/** Reads the page in one walk, since jsdom's selectors would take most of a run's time. */
export function readScreen(page: Page | undefined): Screen | undefined {
  const screen = {
    items: [] as ShownItem[],
    questions: [] as Question[],
    messages: "",
    autosave: undefined,
    steps: undefined,
    review: [],
  };
  const readControl = (control: HTMLInputElement, item, isUnseen: boolean) => {
    if (control.type === "radio") return void (isUnseen || item.suggestions.push(control));
    const name = control.getAttribute("data-field")?.replace("guideId", "guide");
    if (name) item.controls[name] = control;
    if (name && isUnseen) item.unseen.add(name);
    if (name === "abroad") item.texts.abroad = control.checked ? "Yes" : "No";
    else if (name === "guide") item.texts.guide = guideIn(control);
    else if (name === "code") item.texts.code = normalized(control.value);
    else if (control.type === "checkbox") {
      const file = control.value.startsWith("kept:")
        ? control.parentElement.textContent.split(" ").at(-1)
        : control.value.split("/").at(-1);
      item.boxes[file] = control;
      if (!control.checked) item.files.push(file);
    } else if (control.type === "file") item.files.push(...[...control.files].map((file) => file.name));
    else if (name === "tag") item.tag = control.value;
    else if (name) item.texts[name] = control.value;
  };
  const walk = (element: Element, parent?: ShownItem, isInUnseen = false) => {
    let item = parent;
    const { localName } = element;
    const names = element.getAttributeNames();
    if (names.includes("data-review")) return void screen.review.push(element);
    const isHidden =
      names.includes("hidden") || (names.includes("style") && /display: none/.test(element.getAttribute("style")));
    const isUnseen = isInUnseen || (isHidden && !names.includes("data-step"));
    for (const name of names) {
      if (name === "data-item") {
        item = {
          tag: "",
          texts: {},
          files: [],
          rows: [],
          controls: {},
          buttons: {},
          boxes: {},
          unseen: new Set(),
          suggestions: [],
        };
        parent?.rows.push(item);
        if (!isUnseen) screen.items.push(item);
      } else if (name === "data-does" && (!names.includes("hidden") || names.includes("data-last-step"))) {
        item.buttons[element.getAttribute(name)] = element;
        if (isUnseen && element.getAttribute(name) === "add") item.unseen.add("rows");
      } else if (name === "data-steps") screen.steps = { open: [], buttons: [] };
      else if (name === "data-step" && !isHidden) screen.steps.open.push(element.getAttribute(name));
      else if (name === "data-note" && !isUnseen) item.note = element.textContent;
      else if (name === "data-clashes") screen.questions.push(...questionsIn(element));
      else if (name === "data-messages" && !element.hasAttribute("hidden")) screen.messages += element.textContent;
      else if (name === "data-autosave") screen.autosave = element.getAttribute(name);
    }
    if (item && (localName === "input" || localName === "select"))
      readControl(element as HTMLInputElement, item, isUnseen);
    else if (localName === "output") Object.assign(item, { total: element.textContent });
    else if (localName === "li" && element.getAttribute("role") === "option") item.suggestions.push(element);
    else if (localName === "button" && !isUnseen) {
      const intent = element.getAttribute("value") ?? "";
      if (intent.startsWith("refresh:")) item.buttons[intent.endsWith("region") ? "regions" : "find"] = element;
      else if (/^(next|back|step:)/.test(intent)) screen.steps.buttons.push(element);
    }
    for (let child = element.firstElementChild; child; child = child.nextElementSibling) walk(child, item, isUnseen);
  };
  if (page) walk(page.window.document.body);
  const [trip] = screen.items;
  return trip && { ...screen, trip, creates: trip.controls.tag.form.getAttribute("action") === "/trips" };
}

function edit(control: HTMLInputElement, change: () => void): void {
  const { Event } = control.ownerDocument.defaultView;
  control.focus();
  change();
  for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, { bubbles: true }));
  control.blur();
}

export function fill(control: HTMLInputElement, value: string): void {
  edit(control, () => Object.assign(control, { value }));
}

/** Types, and stays in the control. */
export function typeInto(control: HTMLInputElement, value: string): void {
  control.focus();
  control.value = value;
  control.dispatchEvent(new control.ownerDocument.defaultView.Event("input", { bubbles: true }));
}

export function pressKey(control: HTMLElement, key: string): void {
  const { KeyboardEvent } = control.ownerDocument.defaultView;
  control.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true, cancelable: true }));
}

/** As in a browser, the files take the place of whatever the input held. */
export function choose(control: HTMLInputElement, ...names: string[]): void {
  const window = control.ownerDocument.defaultView;
  const files = fileList(
    window as never,
    names.map((name) => new window.File([name], name, { type: "text/plain" })),
  );
  edit(control, () => Object.assign(control, { files }));
}

export function press(element: HTMLElement): void {
  element.focus();
  element.click();
}

/** The trip and the days that have a country, a region and a guide. */
export const placesOf = (screen: Screen | undefined) => screen?.items.filter(({ controls }) => controls.region) ?? [];
