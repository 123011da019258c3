import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { startSite } from "../../support/site.js";
import { isRight, LOCALES, Sample, writtenIn } from "../../support/written-by-intl.js";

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
          const form = await Sample.parse({ sample: { [each.name]: each.text, _locale: locale } });
          const [error] = form.errors;
          const onServer = error?.message ?? form.values[each.name];
          if (read[index][at] !== onServer || !isRight(each, error?.code ?? onServer)) {
            wrong.push(`${locale}: ${each.text} gave ${read[index][at]}, and ${onServer} on the server`);
          }
        }
      }
      expect(wrong).toEqual([]);
    },
  );
});
