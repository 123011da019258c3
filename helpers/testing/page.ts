import type { Page, VisitOptions } from "./api.js";
import { Tab } from "./browser/tab.js";
import { formOf } from "./dom/pressing.js";
import { textOf } from "./dom/reading.js";
import { Region } from "./dom/region.js";
import { formRegion, TabScope } from "./scope.js";

const OPTIONS = ["javascript", "headers"];

function pathOf({ window: { location } }: Tab): string {
  return location.pathname + location.search;
}

/** An error page's own words are the quickest way to the cause of a failed look-up. */
function wholePage(tab: Tab): Region {
  const { document } = tab.window;
  const { status } = tab.reply;
  const failed = status > 299 && !document.querySelector("form.ko-form");
  const note = failed ? ` (status ${status}: ${textOf(document.body).slice(0, 300)})` : "";
  return Region.of(document, `the page ${pathOf(tab)}${note}`);
}

class TabPage extends TabScope implements Page {
  readonly #tab: Tab;

  constructor(tab: Tab) {
    super(tab, () => wholePage(tab));
    this.#tab = tab;
  }

  get status(): number {
    return this.#tab.status;
  }

  get path(): string {
    return pathOf(this.#tab);
  }

  get headers(): Record<string, string> {
    return this.#tab.reply.headers;
  }

  get document(): Document {
    return this.#tab.window.document;
  }

  visit(path: string): Promise<void> {
    return this.#tab.visit(path);
  }

  viewmodel<ViewModel>(form?: string): ViewModel {
    const tab = this.#tab;
    if (!tab.javascript) throw new Error("A viewmodel needs the script: visit(app, path, { javascript: true }).");
    const page = wholePage(tab);
    if (!tab.window.ko?.form) throw new Error(`formScripts() is missing from ${page.title}, so it has no viewmodel.`);
    return tab.window.ko.form(formOf(form === undefined ? page : formRegion(page, form)));
  }

  settled(): Promise<void> {
    return this.#tab.activity.settled();
  }

  close(): void {
    this.#tab.close();
  }
}

/**
 * Opens a page of an Express app, an HTTP server or a supertest agent, to use as a visitor would.
 * @example
 * const page = await visit(app, "/posts/new");
 * await page.fill("Title", "Hello");
 * await page.press("Create Post");
 */
export async function visit(app: object, path: string, options: VisitOptions = {}): Promise<Page> {
  if (typeof path !== "string") throw new TypeError('visit takes an app and a path: visit(app, "/posts/new").');
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown) throw new TypeError(`visit has no option "${unknown}". Its options: ${OPTIONS.join(", ")}.`);
  const tab = await Tab.open(app, new URL(path, "http://localhost").origin, options);
  await tab.visit(path).catch((error) => {
    tab.close();
    throw error;
  });
  return new TabPage(tab);
}
