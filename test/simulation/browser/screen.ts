import { chooseFiles } from "../../../helpers/testing/jsdom-internals.js";
import type { Item } from "../checker/facts.js";
import type { Page } from "./page.js";

/** The record or a row as the page shows it, with its own controls and buttons by name. */
export interface ShownItem extends Item {
  readonly rows: ShownItem[];
  readonly controls: Record<string, HTMLInputElement>;
  readonly buttons: Record<string, HTMLElement>;
  /** The boxes that remove stored files, by the file's name. */
  readonly boxes: Record<string, HTMLInputElement>;
}

export interface Question {
  readonly text: string;
  readonly yours: HTMLElement;
  readonly theirs: HTMLElement;
}

/** What a visitor can see of a form. */
export interface Screen {
  readonly trip: ShownItem;
  /** The trip and all its rows. */
  readonly items: ShownItem[];
  readonly questions: Question[];
  readonly messages: string;
  readonly autosave?: string;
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

/** Reads the page in one walk, since jsdom's selectors would take most of a run's time. */
export function readScreen(page: Page | undefined): Screen | undefined {
  const screen = { items: [] as ShownItem[], questions: [] as Question[], messages: "", autosave: undefined };
  const readControl = (control: HTMLInputElement, item) => {
    const name = control.getAttribute("data-field");
    if (name) item.controls[name] = control;
    if (control.type === "checkbox") {
      const file = control.value.split("/").at(-1);
      item.boxes[file] = control;
      if (!control.checked) item.files.push(file);
    } else if (control.type === "file") item.files.push(...[...control.files].map((file) => file.name));
    else if (name === "tag") item.tag = control.value;
    else if (name) item.texts[name] = control.value;
  };
  const walk = (element: Element, parent?: ShownItem) => {
    let item = parent;
    for (const name of element.getAttributeNames()) {
      if (name === "data-item") {
        item = { tag: "", texts: {}, files: [], rows: [], controls: {}, buttons: {}, boxes: {} };
        parent?.rows.push(item);
        screen.items.push(item);
      } else if (name === "data-does" && !element.hasAttribute("hidden"))
        item.buttons[element.getAttribute(name)] = element;
      else if (name === "data-clashes") screen.questions.push(...questionsIn(element));
      else if (name === "data-messages" && !element.hasAttribute("hidden")) screen.messages += element.textContent;
      else if (name === "data-autosave") screen.autosave = element.getAttribute(name);
    }
    if (item && element.localName === "input") readControl(element as HTMLInputElement, item);
    for (let child = element.firstElementChild; child; child = child.nextElementSibling) walk(child, item);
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

/** As in a browser, the file takes the place of whatever the input held. */
export function choose(control: HTMLInputElement, name: string): void {
  const { File } = control.ownerDocument.defaultView;
  edit(control, () => chooseFiles(control, [new File([name], name, { type: "text/plain" })]));
}

export function press(element: HTMLElement): void {
  element.focus();
  element.click();
}
