import { defineModel, field, html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { startSite } from "../../support/site.js";
import { fromTextBox, isRight, LOCALES, Sample, writtenIn } from "../../support/written-by-intl.js";

/** Types each text into its form, and gives the field's value or else its message. */
function typeAll(byLocale) {
  return [...document.forms].map((form, index) =>
    byLocale[index].map(({ name, text }) => {
      const input = form.elements[`sample[${name}]`];
      input.value = text;
      for (const type of ["input", "change"]) input.dispatchEvent(new Event(type, { bubbles: true }));
      const observable = window.ko.form(form)[name];
      observable.touched(true);
      return observable.error() || observable();
    }),
  );
}

inChromium("what Intl writes on the server", (newPage) => {
  const batches = Array.from({ length: Math.ceil(LOCALES.length / 70) }, (_, at) =>
    LOCALES.slice(at * 70, at * 70 + 70),
  );

  it("is doubted in a text box after a switch to Kyrgyz, and saved once it follows the example", async () => {
    const site = await startSite({ locale: (req) => req.query.locale });
    const main = (it) => html`<a href="?locale=ky">ky</a>
      ${it.formFor(it.form, { remote: true }, (f) => [f.input("on", { as: "string" }), f.submit("Save")])}`;
    const Event = defineModel("event", { on: field.date() });
    const events = await site.resource(Event, { main, scripts: { extras: ["locale"] } });
    await events.create({ on: "2020-01-02" });
    const page = await site.open(await newPage(), "/events/1/edit");
    await page.getByRole("link", { name: "ky" }).click();
    await page.waitForURL("**locale=ky");
    const save = async (text) => {
      await page.getByLabel("On").fill(text);
      await page.getByRole("button", { name: "Save" }).click();
    };
    await save("2024-03-04");
    await expect.poll(() => page.locator("[data-error=on]").textContent()).toContain("2030/12/31");
    await save("2024/03/04");
    await expect.poll(async () => (await events.find()).on).toBe("2024-03-04");
  });

  it.each(batches.map((locales) => [locales[0], locales]))(
    "is read the same in the browser, from %s on",
    async (_, locales) => {
      const site = await startSite();
      const inputs = (f) => Sample.fields.map(({ name }) => f.input(name, { as: "string" }));
      site.page("/", (it) =>
        locales.map((locale) =>
          it.formFor(Sample.form(undefined, { locale }), { url: "/", namespace: locale }, inputs),
        ),
      );
      const page = await site.open(await newPage(), "/");
      const written = locales.map((locale) => writtenIn(locale, 1));
      const read = await page.evaluate(typeAll, written);
      const wrong = [];
      for (const [index, locale] of locales.entries()) {
        for (const [at, each] of written[index].entries()) {
          const _controls = { [`sample.${each.name}`]: "text" };
          const form = await Sample.parse({ sample: { [each.name]: each.text, _locale: locale, _controls } });
          const [error] = form.errors;
          const onServer = error?.message ?? form.values[each.name];
          if (read[index][at] !== onServer || !isRight(each, await fromTextBox(each, locale))) {
            wrong.push(`${locale}: ${each.text} gave ${read[index][at]}, and ${onServer} on the server`);
          }
        }
      }
      expect(wrong).toEqual([]);
    },
  );
});
