import type { Row, Scope, Upload, Value } from "./api.js";
import type { Tab } from "./browser/tab.js";
import { buttons, forms, type Labelled, labelled, links } from "./dom/controls.js";
import { fillDate, isDate, readDate } from "./dom/dates.js";
import { errorsIn, summaryIn } from "./dom/errors.js";
import { attach, read, write } from "./dom/filling.js";
import { fillLookup, lookupOf, readLookup } from "./dom/lookups.js";
import { click, formOf, rowButton, submit } from "./dom/pressing.js";
import { listed, textOf } from "./dom/reading.js";
import type { Region } from "./dom/region.js";

export class TabScope implements Scope {
  // Hidden from a runner that prints a page when an assertion fails.
  readonly #tab: Tab;
  readonly #locate: () => Region;

  constructor(tab: Tab, locate: () => Region) {
    this.#tab = tab;
    this.#locate = locate;
  }

  get text(): string {
    return textOf(...this.#locate().nodes);
  }

  get errors(): Record<string, string> {
    return errorsIn(this.#locate());
  }

  get summary(): string[] {
    return summaryIn(this.#locate());
  }

  protected async act(action: (region: Region) => unknown): Promise<void> {
    await action(this.#locate());
    await this.#tab.activity.settled();
  }

  #control(label: string, region = this.#locate()): Labelled {
    return region.pick("label", label, labelled(region));
  }

  async fill(labels: string | Readonly<Record<string, Value>>, value?: Value): Promise<void> {
    for (const [label, each] of typeof labels === "string" ? [[labels, value] as const] : Object.entries(labels)) {
      if (lookupOf(this.#control(label))) {
        await fillLookup(this.#tab, label, () => this.#control(label), each as Value);
        continue;
      }
      const set = isDate(this.#control(label)) ? fillDate : write;
      await this.act((region) => set(this.#tab.window, label, this.#control(label, region), each as Value));
    }
  }

  value(label: string): string | boolean | string[] {
    const control = this.#control(label);
    if (isDate(control)) return readDate(control);
    return lookupOf(control) ? readLookup(control) : read(control);
  }

  attach(label: string, ...files: Upload[]): Promise<void> {
    return this.act((region) => attach(this.#tab.window, label, this.#control(label, region), files));
  }

  async press(button: string, { confirm = true } = {}): Promise<void> {
    this.#tab.confirms = confirm;
    try {
      await this.act((region) => click(region.pick("button", button, buttons(region)).element as HTMLElement, button));
    } finally {
      this.#tab.confirms = true;
    }
  }

  submit(): Promise<void> {
    return this.act((region) => submit(formOf(region)));
  }

  follow(link: string): Promise<void> {
    return this.act((region) => click(region.pick("link", link, links(region)).element as HTMLElement, link));
  }

  row(association: string, index = 0): Row {
    return new TabRow(this.#tab, () => {
      const region = this.#locate();
      const row = region.rows(association).at(index);
      if (row) return region.rowRegion(row);
      const paths = listed(region.rows().map(({ path }) => path));
      throw new Error(`There is no row ${index} of "${association}" in ${region.title}. The rows there: ${paths}.`);
    });
  }

  rows(association: string): Row[] {
    return this.#locate()
      .rows(association)
      .map((_, index) => this.row(association, index));
  }

  async addRow(association: string, values?: object): Promise<Row> {
    const keys = (): string[] =>
      this.#locate()
        .rows(association)
        .map(({ key }) => key);
    const before = keys();
    await this.act((region) => click(rowButton(region, "add", association, values), "Add"));
    const index = keys().findIndex((key) => !before.includes(key));
    if (index >= 0) return this.row(association, index);
    throw new Error(`The Add button of "${association}" added no row in ${this.#locate().title}.`);
  }

  form(name: string): Scope {
    return new TabScope(this.#tab, () => formRegion(this.#locate(), name));
  }

  within(selector: string, text = ""): Scope {
    return new TabScope(this.#tab, () => {
      const region = this.#locate();
      const matches = region.all(selector).filter((element) => textOf(element).includes(text));
      // Of nested matches, the innermost is the one that holds the text.
      const found = matches.filter(
        (outer) => !text || !matches.some((inner) => inner !== outer && outer.contains(inner)),
      );
      const title = `"${selector}"${text && ` with "${text}"`}`;
      if (found.length === 1) return region.part(title, found[0] as Element);
      throw new Error(`${title} matches ${found.length} elements in ${region.title}, and must match one.`);
    });
  }
}

export function formRegion(region: Region, name: string): Region {
  return region.part(`the form "${name}"`, region.pick("form", name, forms(region)).element);
}

class TabRow extends TabScope implements Row {
  #edit(action: string): Promise<void> {
    return this.act((region) => click(rowButton(region, action), action));
  }

  remove(): Promise<void> {
    return this.#edit("remove");
  }

  moveUp(): Promise<void> {
    return this.#edit("up");
  }

  moveDown(): Promise<void> {
    return this.#edit("down");
  }
}
