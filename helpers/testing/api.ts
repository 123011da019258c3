/** Text for a text field, an option's text for a select or radio group, several for a list, a boolean for a box. */
export type Value = string | number | boolean | readonly (string | number)[];

/** A file's path, or a file such as `new File(["a,b"], "list.csv", { type: "text/csv" })`. */
export type Upload = string | { readonly name: string; readonly type: string; arrayBuffer(): Promise<ArrayBuffer> };

/**
 * What `visit` takes.
 * @example
 * await visit(app, "/posts/new", { javascript: true, headers: { "Accept-Language": "de" } });
 */
export interface VisitOptions {
  /** Runs the page's scripts in jsdom. */
  readonly javascript?: boolean;
  /** Sent with every request. */
  readonly headers?: Readonly<Record<string, string>>;
}

/**
 * A page or a part of it. A part is looked up at each use, so it outlives a reload.
 * @example
 * await page.form("search").fill("Title", "Lunch");
 */
export interface Scope {
  /** What a visitor can read, with runs of white space as one space. */
  readonly text: string;
  /** The messages on show, by path: `{ "questions[0].text": "can't be blank" }`. A row counts by its place. */
  readonly errors: Record<string, string>;
  /** The sentences of the error summary. */
  readonly summary: string[];
  /** Sets the control, or the group of radio buttons or checkboxes, with this label. */
  fill(label: string, value: Value): Promise<void>;
  fill(values: Readonly<Record<string, Value>>): Promise<void>;
  /** What the control with this label shows, in the shape that `fill` takes. */
  value(label: string): string | boolean | string[];
  attach(label: string, ...files: Upload[]): Promise<void>;
  /** `confirm` answers a question that the page's script asks. The default is true. */
  press(button: string, options?: { readonly confirm?: boolean }): Promise<void>;
  /** Presses the form's first submit button, as Enter does. */
  submit(): Promise<void>;
  follow(link: string): Promise<void>;
  /** A row of an association, counted from 0, or from the end if negative. */
  row(association: string, index?: number): Row;
  rows(association: string): Row[];
  /** Presses the association's Add button: the first, or the one that was given these `values`. */
  addRow(association: string, values?: object): Promise<Row>;
  /** The form with this model name, `id`, `name`, `aria-label` or `action`. */
  form(name: string): Scope;
  /** The element that matches a CSS selector and, if it is given, holds this text. */
  within(selector: string, text?: string): Scope;
}

/**
 * Whichever row is at one place of an association.
 * @example
 * await page.row("questions", 1).moveUp();
 */
export interface Row extends Scope {
  remove(): Promise<void>;
  moveUp(): Promise<void>;
  moveDown(): Promise<void>;
}

/**
 * One browser tab. It always stands for the page that the tab shows now.
 * @example
 * await page.submit();
 * assert.equal(page.path, "/posts/1");
 */
export interface Page extends Scope {
  /** Of the page, or of the latest save that the script has sent from it. */
  readonly status: number;
  /** With the query. */
  readonly path: string;
  /** The page's response headers, with names in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  /** jsdom's document. It has its type where the DOM's types are loaded. */
  readonly document: typeof globalThis extends { document: infer Document } ? Document : unknown;
  /** Goes to another page of the application, with the same cookies. */
  visit(path: string): Promise<void>;
  /** The viewmodel of the page's form, or of the named one. It needs `javascript: true`. */
  viewmodel<ViewModel = Record<string, unknown>>(form?: string): ViewModel;
  /** Waits for what a call on the viewmodel has set off. The page's own actions do so by themselves. */
  settled(): Promise<void>;
  /** Stops the page's scripts. A page that is left open keeps no process alive. */
  close(): void;
}
