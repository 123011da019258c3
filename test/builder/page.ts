import { JSDOM } from "jsdom";
import { formFor } from "knockform";

const { window } = new JSDOM();

/** Markup as a browser reads it, with shorthands for looking at its first form and for posting it. */
export function open(markup) {
  const root = new window.DOMParser().parseFromString(`<!doctype html><body>${markup}`, "text/html").body;
  const form = root.querySelector("form");
  const all = (selector) => [...root.querySelectorAll(selector)];
  const one = (selector) => {
    const found = all(selector);
    if (found.length !== 1) throw new Error(`${found.length} elements match ${selector} in ${markup}`);
    return found[0];
  };
  return {
    root,
    form,
    all,
    one,
    texts: (selector) => all(selector).map((element) => element.textContent),
    attrs: (selector, name) => all(selector).map((element) => element.getAttribute(name)),
    json: () => JSON.parse(one('script[type="application/json"]').textContent),
    /** The urlencoded body, with line breaks as CRLF and a file input's empty part as a blank. */
    body(submitter?) {
      const crlf = (text) => (typeof text === "string" ? text.replace(/\r\n?|\n/g, "\r\n") : "");
      // Unlike a browser, jsdom posts disabled options.
      for (const option of form.querySelectorAll("option[disabled]")) option.selected = false;
      const entries = [...new window.FormData(form, submitter)];
      return String(new URLSearchParams(entries.map(([name, value]) => [crlf(name), crlf(value)])));
    },
  };
}

export function render(subject, ...rest) {
  // By way of UTF-8, as a page travels.
  return open(Buffer.from(String(formFor(subject, ...rest))).toString());
}

export function attributesOf(element) {
  return Object.fromEntries([...element.attributes].map(({ name, value }) => [name, value]));
}

/** The comments directly inside an element. */
export function commentsIn(element) {
  return [...element.childNodes].filter((node) => node.nodeType === node.COMMENT_NODE).map((node) => node.data);
}

/** Ids that occur twice, and references that lead to no element. */
export function brokenIds({ all, attrs }) {
  const ids = attrs("[id]", "id");
  const references = [
    ...attrs("label[for]", "for"),
    ...attrs("[aria-describedby]", "aria-describedby").flatMap((list) => list.split(" ")),
    ...all("[data-summary] a").map((link) => link.getAttribute("href").slice(1)),
  ];
  return [...ids.filter((id, at) => ids.indexOf(id) !== at), ...references.filter((id) => !ids.includes(id))];
}
