import fc from "fast-check";
import { defineModel, field } from "knockform";

const letters = [..."abcdefghijklmnopqrstuvwxyz"];
const REGIONAL = `ar-AE ar-DZ ar-EG ar-MA ar-SA az-Cyrl bn-IN bs-Cyrl de-AT de-CH de-LI en-150 en-AT en-AU en-BE en-CA en-CH en-DK en-FI
  en-GB en-IN en-NL en-SE en-ZA es-419 es-AR es-CL es-MX es-PA es-PR es-US fa-AF ff-Adlm fr-CA fr-CH fr-LU fr-MA hi-Latn it-CH kk-Arab ks-Deva
  ms-BN ne-IN nl-BE pa-Arab pt-CV pt-PT sd-Deva sr-Latn sv-FI ta-LK ur-IN uz-Arab uz-Cyrl zh-HK zh-SG zh-TW
  ar-u-nu-arab ar-EG-u-nu-latn de-u-nu-arab en-u-nu-mathmono fa-u-nu-latn hi-u-nu-deva ja-u-nu-fullwide th-u-nu-thai
  zh-u-nu-hanidec en-u-hc-h23 ja-u-hc-h11 th-u-ca-gregory en-u-ca-buddhist ar-SA-u-ca-islamic ja-u-ca-japanese zh-u-ca-chinese`;
const THREE_LETTERS =
  "ast blo brx ccp ceb chr ckb doi dsb fil gsw haw hsb kab kkj kok lrc mai mni mzn nds nqo sat syr tok yue";

/** Every language with a two-letter code that the runtime has data for, and the tags that differ most from those. */
export const LOCALES = Intl.DateTimeFormat.supportedLocalesOf([
  ...letters.flatMap((first) => letters.map((second) => first + second)),
  ...`${THREE_LETTERS} ${REGIONAL}`.split(/\s+/),
]);

const CURRENCIES = ["EUR", "USD", "CHF", "INR", "CVE", "EGP"];

export const Sample = defineModel("sample", {
  number: field.decimal(),
  ...Object.fromEntries(CURRENCIES.map((currency) => [currency.toLowerCase(), field.decimal({ currency, scale: 2 })])),
  date: field.date(),
  time: field.time(),
  datetime: field.datetime({ timeZone: "UTC" }),
});

const NUMERIC = { year: "numeric", month: "2-digit", day: "2-digit" };
const STYLES = {
  date: [{}, NUMERIC, { dateStyle: "short" }],
  time: [
    { timeStyle: "short" },
    { timeStyle: "medium" },
    { hour: "numeric", minute: "numeric" },
    { hour: "2-digit", minute: "2-digit", hourCycle: "h12" },
    { hour: "numeric", minute: "numeric", second: "numeric" },
  ],
  datetime: [
    { year: "numeric", month: "numeric", day: "numeric", hour: "numeric", minute: "numeric", second: "numeric" },
    { ...NUMERIC, hour: "2-digit", minute: "2-digit" },
    { dateStyle: "short", timeStyle: "short" },
  ],
};
const AMOUNTS = [
  {},
  ...["narrowSymbol", "code", "name"].map((currencyDisplay) => ({ currencyDisplay })),
  { currencySign: "accounting" },
];

const decimals = fc
  .tuple(fc.boolean(), fc.integer({ min: 3, max: 14 }), fc.stringMatching(/^[1-9]\d{13}$/))
  .map(([minus, length, digits]) => `${minus ? "-" : ""}${digits.slice(0, length - 2)}.${digits.slice(-2)}`);
const instants = fc
  .noBias(fc.integer({ min: -2e9, max: 2e9 }))
  .map((seconds) => new Date(Date.UTC(2000) + seconds * 1000));

/** Whether a written date can be read in one way only, and so must be. */
function isClear(format, instant) {
  const parts = format.formatToParts(instant);
  const year = parts.find(({ type }) => type === "year")?.value ?? "";
  const { calendar, locale } = format.resolvedOptions();
  const ownCalendar = new Intl.DateTimeFormat(locale).resolvedOptions().calendar;
  const isNumeric = !parts.some(({ type, value }) => type === "month" && /^[a-z]/i.test(value));
  return calendar === "gregory" && ownCalendar === "gregory" && [...year].length === 4 && isNumeric;
}

function* dates(locale, name, some) {
  for (const style of STYLES[name]) {
    const format = new Intl.DateTimeFormat(locale, { timeZone: "UTC", ...style });
    const hasSeconds = format.formatToParts(0).some(({ type }) => type === "second");
    for (const exact of some) {
      const instant = hasSeconds ? exact : new Date(Math.floor(exact / 60_000) * 60_000);
      const [text, iso] = [format.format(instant), instant.toISOString()];
      const value = { date: iso.slice(0, 10), time: iso.slice(11, 19).replace(/:00$/, ""), datetime: iso }[name];
      const mayBeRefused = name !== "time" && !isClear(format, instant);
      const mayBeDoubted = name !== "time" && instant.getUTCDate() <= 12;
      const otherHalf = +instant + (instant.getUTCHours() < 12 ? 1 : -1) * 12 * 3_600_000;
      const isBare = name !== "date" && format.format(otherHalf) === text;
      yield { name, text, value: isBare ? "ambiguous_time" : value, mayBeRefused, mayBeDoubted };
    }
  }
}

/** Seeded texts that `Intl` writes in a locale, each with the field of `Sample` that it is for and its value. */
export function writtenIn(locale, count) {
  const seed = LOCALES.indexOf(locale) + 1;
  const numbers = fc.sample(decimals, { seed, numRuns: count });
  const amounts = (name, style) => {
    const format = new Intl.NumberFormat(locale, { ...style, minimumFractionDigits: 2 });
    return numbers.map((value) => {
      const text = format.format(value);
      // In a few locales ICU puts a currency's name among the digits, which nobody can read.
      return { name, text, value: /\d\s\D*[a-z]{3}\D*\d/i.test(text) ? "not_a_number" : value };
    });
  };
  const some = fc.sample(instants, { seed, numRuns: count * 2 });
  return [
    ...amounts("number", {}),
    ...amounts("number", { numberingSystem: "latn" }),
    ...CURRENCIES.flatMap((currency) =>
      AMOUNTS.flatMap((style) => amounts(currency.toLowerCase(), { style: "currency", currency, ...style })),
    ),
    ...Object.keys(STYLES).flatMap((name) => [...dates(locale, name, some)]),
  ];
}

/** The value, or the error's code, that the server has for a text from a text box. */
export async function fromTextBox({ name, text }, locale) {
  const form = await Sample.parse({
    sample: { [name]: text, _locale: locale, _controls: { [`sample.${name}`]: "text" } },
  });
  const [error] = form.errors;
  return error?.code ?? form.values[name];
}

/** Whether a field's value, or the code of its error, is a right answer to a written text. */
export function isRight({ value, mayBeRefused, mayBeDoubted }, read) {
  if (read === value || (mayBeDoubted && read === "ambiguous_date")) return true;
  return !!mayBeRefused && /^(not_a_date|not_a_datetime|other_calendar|ambiguous_date)$/.test(read);
}
