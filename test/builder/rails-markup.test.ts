import { readFileSync } from "node:fs";
import { html, themes } from "knockform";
import { expect, test } from "vitest";
import { attributesOf, render } from "./page.js";

const cases = JSON.parse(readFileSync(new URL("../fixtures/rails/markup.json", import.meta.url), "utf8"));

/** Turns Rails' answer into ours, for each case that has a quirk. Null removes an attribute. */
const SANE = {
  "emailField-multiple": ([input]) => Object.assign(input.attrs, { name: "recipe[cook_email]" }),
  "colorField-eight-digits": ([input]) => Object.assign(input.attrs, { value: "#000000" }),
  "weekField-year-boundary": ([input]) => Object.assign(input.attrs, { value: "2025-W01" }),
  "fileField-multiple": () => "no empty hidden input comes first, as in the recorded answer",
  "checkBox-string-true": ([, box]) => Object.assign(box.attrs, { checked: "checked" }),
  "checkBox-zero-with-word-value": ([, box]) => Object.assign(box.attrs, { checked: null }),
  "checkBox-multiple-hidden": ([hidden]) => Object.assign(hidden.attrs, { value: "" }),
  "radioButton-symbols-only": () => "the first keeps Rails' id, and the controls' tests cover the others",
  "select-false-with-prompt": ([select]) => select.children.shift(),
  "collectionCheckBoxes-posted-strings": (elements) => Object.assign(elements[3].attrs, { checked: "checked" }),
};

function treeOf(element) {
  const { "data-bind": _binding, "data-destroy": _destroy, "data-update": _update, ...attrs } = attributesOf(element);
  if (attrs.class === themes.default.submit) delete attrs.class;
  const children = [...element.children].map(treeOf);
  return { tag: element.localName, attrs, text: children.length ? "" : element.textContent, children };
}

function expected({ tag, attrs, text = "", children = [] }) {
  const kept = Object.entries(attrs).filter(([name, value]) => value !== null && name !== "data-disable-with");
  return { tag, attrs: Object.fromEntries(kept), text, children: children.map(expected) };
}

function inScope(f, [name, ...rest], block) {
  if (!name) return block(f);
  const index = typeof rest[0] === "number" ? rest.shift() : 0;
  return f.fieldsFor(name, (row) => row.index === index && inScope(row, rest, block));
}

test.each(cases)("$id agrees with Rails", ({ id, as, record, scope = [], helper, args, quirk, expect: rails }) => {
  const page = render(record, { as }, (f) => inScope(f, scope, (g) => html`<main>${g[helper](...args)}</main>`));
  const elements = structuredClone(rails);
  if (quirk) SANE[id](elements);
  expect(treeOf(page.one("main")).children).toEqual(elements.map(expected));
});
