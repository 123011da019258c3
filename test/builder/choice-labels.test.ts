import { defineModel, field, html, raw } from "knockform";
import { expect, test } from "vitest";
import { render } from "./page.js";

const planWith = (options) => defineModel("plan", { size: field.string({ options }) });
const small = html`<b>Small</b>, <small title="a > b">two &amp; up</small>`;

test.each([
  ["a pair", [[small, "s"]]],
  ["an object", [{ label: small, value: "s" }]],
  ["a group", [["Sizes", [[small, "s"]]]]],
  ["a function", () => [[small, "s"]]],
])("display gives the text of a label that is safe HTML in %s", (_, options) => {
  expect(planWith(options).form({ size: "s" }).display("size")).toBe("Small, two & up");
});

test.each([
  "Caf&eacute; &euro;5 &ndash; &#8364;5 &#x1F600; &yuml;&iexcl; &ldquo;1&times;2&rdquo;",
  "&amp;lt; &lt;b&gt; &quot;&#39; 1 < 2 &unknown;",
  "<b>S</b>mall<!-- <i>note</i> -->",
])("display gives what a browser shows of %s", (markup) => {
  const form = planWith([[raw(markup), "s"]]).form({ size: "s" });
  expect([form.display("size")]).toEqual(render(form, (f) => f.label("size", { value: "s" })).texts("label"));
});

test("display keeps a label's lines apart, and leaves out its styles", () => {
  const label = html`<style>b { color: red }</style>Small<br>cheap<div>new</div>`;
  expect(
    planWith([[label, "s"]])
      .form({ size: "s" })
      .display("size"),
  ).toBe("Small cheap new");
});

test("a label that is text stays text, though another has the same characters as markup", () => {
  const form = planWith([
    [html`<b>Big</b>`, "markup"],
    ["<b>Big</b>", "text"],
  ]).form({ size: "text" });
  expect(render(form, (f) => f.input("size", { as: "radio" })).texts("label")).toEqual(["Big", "<b>Big</b>"]);
  expect(form.display("size")).toBe("<b>Big</b>");
});

test("a group is named by the text of its label", () => {
  const page = render(planWith([[small, ["s"]]]).form(), (f) => f.select("size"));
  expect(page.attrs("optgroup", "label")).toEqual(["Small, two & up"]);
});

test.each([
  ["beside the control", (f) => f.input("size", { as: "radio" })],
  ["in the list of differences", () => ""],
])("a conflict shows the text of the stored choice's label %s", async (_, block) => {
  const form = await planWith([[small, "s"], "l"]).parse(
    { _version: "1", plan: { size: "l" } },
    { record: { id: 1, lock_version: 2, size: "s" } },
  );
  expect(render(form, block).texts("[data-stored]")).toEqual([expect.stringContaining("Small, two & up")]);
});
