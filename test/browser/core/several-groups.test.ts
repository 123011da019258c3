import { defineModel, field } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { openForm, save } from "./support.js";

const Permit = defineModel("permit", { kinds: field.list(field.string(), { options: ["oak", "elm", "cod", "eel"] }) });

inChromium("one list in several controls", (newPage) => {
  it.each([
    [
      "two groups",
      (f) =>
        [
          ["oak", "elm"],
          ["cod", "eel"],
        ].map((collection) => f.input("kinds", { collection })),
    ],
    ["single boxes", (f) => ["oak", "elm"].map((value) => f.checkBox("kinds", {}, value))],
  ])("loses only the value that is unticked, in %s", async (_, controls) => {
    const form = (f) => [controls(f), f.submit()];
    const { page, records } = await openForm(newPage, Permit, { record: { kinds: ["oak", "cod"] }, form });
    await page.uncheck("[value=oak]");
    await save(page);
    expect((await records.find()).kinds).toEqual(["cod"]);
  });
});
