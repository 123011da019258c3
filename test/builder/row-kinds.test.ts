import { defineModel, field, formFor, hasMany } from "knockform";
import { visit } from "knockform/testing";
import { expect, onTestFinished, test } from "vitest";
import { staticPage } from "../support/jsdom-page.js";
import { startSite } from "../support/site.js";

const Block = defineModel("block", {
  kind: field.string({
    options: [
      ["Prose", "text"],
      ["Picture", "image"],
    ],
  }),
  body: field.text({ when: { kind: "text" } }),
  caption: field.string({ when: { kind: "image" } }),
  credit: field.string({ when: { "../credited": true } }),
});
const members = { credited: field.boolean(), blocks: hasMany(Block) };
const Story = defineModel("story", members);
const RECORD = { blocks: [{ kind: "text", body: "Tide" }, { kind: "image" }] };

const rowsWith = (row) => (f) => [
  f.fieldsFor("blocks", row),
  ["text", "image"].map((kind) => f.addItem("blocks", `Add ${kind}`, { values: { kind } })),
];
const shown = (page, selector) => page.all(selector).filter((element) => !element.closest("[hidden]"));
const controlsOf = (page) => shown(page, "textarea, [type=text]").map(({ id }) => id.split("attributes_")[1]);

test.each([
  ["inputs", (b) => b.inputs("body", "caption", "credit")],
  [
    "single controls",
    (b) => [b.hiddenField("kind"), b.textArea("body"), b.textField("caption"), b.textField("credit")],
  ],
])("without JavaScript, a row of %s shows its own kind's members and those that the visitor can bring in", (_, row) => {
  const page = staticPage(formFor(Story.form(RECORD), {}, rowsWith(row)));
  expect(controlsOf(page)).toEqual(["0_body", "0_credit", "1_caption", "1_credit"]);
  const notes = shown(page, "[data-when-note]").map(({ textContent }) => textContent);
  expect(notes).toEqual(Array(2).fill("Applies only if “Credited” is “Yes”."));
});

test("a row with a control for its kind shows the members of every kind", () => {
  const page = staticPage(
    formFor(
      Story.form(RECORD),
      {},
      rowsWith((b) => b.inputs("kind", "body", "caption")),
    ),
  );
  expect(controlsOf(page)).toEqual(["0_body", "0_caption", "1_body", "1_caption"]);
});

test("a form says which members count", () => {
  const form = Story.form(RECORD);
  const paths = ["blocks", "blocks[0].body", "blocks[0].caption", "blocks[1].caption", "blocks[1].credit"];
  expect(paths.map((path) => form.active(path))).toEqual([true, true, false, true, false]);
  expect(() => form.active("blocks[0].bdy")).toThrow("blocks[0].bdy");
});

async function open(model, form, javascript) {
  const site = await startSite();
  await (await site.resource(model, { form })).create({ blocks: [RECORD.blocks[0]] });
  const page = await visit(site.server, "/stories/1/edit", { javascript });
  onTestFinished(() => page.close());
  return page;
}

test("a script that changes a row's kind brings in that kind's members", async () => {
  const page = await open(
    Story,
    rowsWith((b) => b.inputs("body", "caption")),
    true,
  );
  await expect(page.fill("Caption", "Sea")).rejects.toThrow("hidden");
  page.document.defaultView.ko.dataFor(page.document.querySelector("form")).blocks()[0].kind("image");
  await page.fill("Caption", "Sea");
  await expect(page.fill("Body", "Sand")).rejects.toThrow("hidden");
});

test.each([false, true])("a review names a kind that has no control by its label (javascript: %s)", async (script) => {
  const InSteps = defineModel("story", members, { steps: { write: ["credited", "blocks"], review: [] } });
  const rows = rowsWith((b) => b.inputs("body", "caption"));
  const page = await open(InSteps, (f) => [f.step("write", () => rows(f)), f.step("review"), f.stepButtons()], script);
  await page.press("Add image");
  await page.press("Next");
  expect(page.within("[data-review]").text).toMatch(/Kind Prose Body Tide.*Kind Picture Caption/);
});
