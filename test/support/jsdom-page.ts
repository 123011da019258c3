import { readFileSync } from "node:fs";
import { Script } from "node:vm";
import { JSDOM, VirtualConsole } from "jsdom";
import { formFor } from "knockform";
import { afterEach, expect } from "vitest";

const knockform = new Script(readFileSync(new URL("../../dist/browser/knockform.js", import.meta.url), "utf8"));

const REFUSE_EVAL = `{
  const refuse = () => { throw new EvalError("Refused"); };
  window.eval = refuse;
  window.Function = new Proxy(Function, { apply: refuse, construct: refuse });
}`;

// A property test opens hundreds of pages, and those that it closes must not be held until it ends.
const unclosed = new Set();
afterEach(() => {
  for (const page of unclosed) page.close();
});

export const everyInput = (f) => [f.errorSummary(), f.inputs(), f.submit()];

/** jsdom has no `fetch`, and Node's does not know jsdom's `URLSearchParams`. */
function fetchFrom(url) {
  return (path, { body, ...init }) =>
    fetch(new URL(path, url), { ...init, body: typeof body === "object" ? new URLSearchParams([...body]) : body });
}

/** Some markup as a visitor has it, with no script. An uncaught error in the page fails the test. */
export function staticPage(markup, url = "http://127.0.0.1/") {
  const uncaught = [];
  const virtualConsole = new VirtualConsole().on("jsdomError", (error) => uncaught.push(error.message));
  const dom = new JSDOM(String(markup), { url, runScripts: "outside-only", virtualConsole });
  const { window } = dom;
  const { document } = window;
  const close = () => {
    unclosed.delete(page);
    window.close();
    expect(uncaught.splice(0)).toEqual([]);
  };
  const fire = (control, ...types) => {
    for (const type of types) control.dispatchEvent(new window.Event(type, { bubbles: true }));
  };
  const page = {
    dom,
    window,
    document,
    uncaught,
    close,
    form: document.querySelector("form"),
    all: (selector) => [...document.querySelectorAll(selector)],
    texts: (selector) => page.all(selector).map((element) => element.textContent.trim()),
    /** The values of the controls for a field, in every row, in page order. */
    shown: (name) => page.all(`[name$="[${name}]"]:not([type=hidden])`).map((control) => control.value),
    /** A control by the end of its id: `title`, or `questions_attributes_0_text`. */
    control: (id) => document.querySelector(`[id$="_${id}"]`),
    /** Types over a control's text, or ticks it, and leaves it unless `stay` is set. */
    type(target, value, { stay = false } = {}) {
      const control = typeof target === "string" ? page.control(target) : target;
      fire(control, "focusin");
      control[typeof value === "boolean" ? "checked" : "value"] = value;
      fire(control, "input", ...(stay ? [] : ["change", "focusout"]));
    },
    /** Clicks a row button by its intent, such as `remove:questions[0]`. */
    press: (intent) => document.querySelector(`button[value="${intent}"]`).click(),
    /** What the form would post now. */
    body: () => new URLSearchParams([...new window.FormData(page.form)]),
  };
  unclosed.add(page);
  return page;
}

/**
 * Markup with the built script. `script` is the page's own, which runs after it. `eval` is refused, as under a
 * strict Content Security Policy, unless `allowEval` is set. `page.vm` binds the form if nothing has yet.
 */
export function scriptedPage(markup, { script = "", allowEval = false, url = undefined } = {}) {
  const page = staticPage(markup, url);
  const { window } = page;
  const context = page.dom.getInternalVMContext();
  const run = (source) => new Script(source).runInContext(context);
  if (url) window.fetch = fetchFrom(url);
  if (!allowEval) run(REFUSE_EVAL);
  knockform.runInContext(context);
  window.form = page.form;
  run(script);
  const { ko } = window;
  /** Resolves once the script has bound the forms that it binds by itself. */
  const loaded = () => expect.poll(() => page.all("[data-announcer]").length, { interval: 1 }).toBeGreaterThan(0);
  return Object.defineProperty(Object.assign(page, { ko, run, loaded }), "vm", { get: () => ko.form(page.form) });
}

/**
 * Renders a form with `formFor` and runs the built script on it.
 * @example
 * const { vm, type } = formPage(Post.form(post), { script: "window.Post = class {}" });
 */
export function formPage(subject, { block = everyInput, options = {}, ...settings } = {}) {
  return scriptedPage(formFor(subject, options, block), settings);
}

/** A page of a running server. */
export async function servedPage(url, settings = {}) {
  return scriptedPage(await (await fetch(url)).text(), { ...settings, url });
}
