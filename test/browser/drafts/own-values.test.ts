import { defineModel, defineType } from "knockform";
import { expect, test } from "vitest";
import { inChromium } from "../../support/browser.js";
import { startSite } from "../../support/site.js";
import { draftsIn, reload } from "./support.js";

inChromium("a draft of a type that the page has", (newPage) => {
  test.each([
    ["an object", (text) => ({ hours: Number.parseInt(text, 10) }), (value) => `${value.hours} h`],
    [
      "a string other than its text",
      (text) => (/^\d h$/.test(text) ? `P${text[0]}` : undefined),
      (value) => `${value[1]} h`,
    ],
  ])("keeps a value that is %s", async (_, parse, format) => {
    const site = await startSite();
    const Stay = defineModel("stay", { span: defineType("hours", { parse, format, load: (stored) => stored })() });
    const script = `ko.form.defineType("hours", { parse: ${parse}, format: ${format} })`;
    await site.resource(Stay, { script, options: { draft: { user: "ann" } } });
    const page = await site.open(await newPage(), "/stays/new");
    await page.getByLabel("Span").fill("3 h");
    await expect.poll(async () => (await draftsIn(page))[0]?.record.span).toEqual(parse("3 h"));
    await reload(page);
    await expect.poll(() => page.getByLabel("Span").inputValue()).toBe("3 h");
  });
});
