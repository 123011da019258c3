import { defineModel, field, hasMany } from "knockform";
import { visit } from "knockform/testing";
import supertest from "supertest";
import { expect, test } from "vitest";
import { startSite } from "../support/site.js";

const Block = defineModel("block", { kind: field.string(), caption: field.string({ when: { kind: "image" } }) });
const Story = defineModel("story", { blocks: hasMany(Block) });
const form = (f) => [
  f.fieldsFor("blocks", (b) => b.input("caption")),
  ["text", "image"].map((kind) => f.addItem("blocks", kind, { values: { kind } })),
  f.submit(),
];

test.each([false, true])("addRow presses the button with the given values (javascript: %s)", async (javascript) => {
  const site = await startSite();
  const stories = await site.resource(Story, { form });
  const page = await visit(supertest.agent(site.url()), "/stories/new", { javascript });
  await page.addRow("blocks");
  await (await page.addRow("blocks", { kind: "image" })).fill("Caption", "Sea");
  await expect(page.addRow("blocks", { kind: "video" })).rejects.toThrow("video");
  await page.submit();
  expect((await stories.find()).blocks).toMatchObject([{ kind: "text" }, { kind: "image", caption: "Sea" }]);
});
