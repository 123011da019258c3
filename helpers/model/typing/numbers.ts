import { ownMarks } from "../types/marks.js";
import { plainCharacters } from "../types/typed-text.js";
import { distinct, escaped, plainPart, type Rewrite } from "./rewrites.js";

const NUMERAL = /^(integer|group|decimal|fraction|minusSign)$/;
/** One of each plural category in every language. */
const COUNTS = [0, 1, 2, 3, 4, 5, 6, 11, 21, 100, 1e6, 1.5];

function partsOf(format: Intl.NumberFormat, value: number, type: string): string[] {
  return format.formatToParts(value).flatMap((part) => (part.type === type ? plainPart(part.value) : []));
}

/** Turns the marks of one format into those that the locale's typed numbers are read by. */
function markRewrites(locale: string, format: Intl.NumberFormat): Rewrite[] {
  const usual = ownMarks(locale);
  const [usualDecimal, usualGroup] = [plainPart(usual.decimal), plainPart(usual.group)];
  const [decimal = usualDecimal] = partsOf(format, 1.5, "decimal");
  const [group = usualGroup] = partsOf(format, 1e9, "group");
  const [size = 3, last = 3] = partsOf(format, 1e9, "integer")
    .slice(1)
    .slice(-2)
    .map((digits) => [...digits].length);
  const [sign = ""] = partsOf(format, 1, "currency").map(escaped);
  // Dutch English writes 1.234,5 but €1,234.50. A number in the usual marks, as a control shows it, must stay as it is.
  const swaps = group === usualDecimal || decimal === usualGroup;
  if (swaps && !sign) return [];
  const inUsualMarks = `\\D*\\d+([ ${usualGroup}]\\d{3})*([${usualDecimal}]\\d+)?\\D*$`;
  const [mark, guard] = [escaped(group), swaps ? `(?<=^(?!${inUsualMarks}).*)` : ""];
  // There, €1,000 could be one euro or a thousand, so it is made into something that is no number.
  const rewrites: Rewrite[] = swaps ? [[`^(?=.*${sign})\\D*[1-9]\\d?\\d?[.,]\\d{3}\\D*$`, "?"]] : [];
  if (last !== 3 || size < usual.groupSize) {
    const inner = `\\d{${size}}${mark}`;
    rewrites.push([`(?<=^\\D*[1-9]\\d?(${mark}\\d{${size}})*)${mark}(?=(${inner})*\\d{${last}}(?!\\d))${guard}`, ""]);
  }
  // A space groups digits in every locale.
  if (group !== usualGroup && group !== " ") rewrites.push([`(\\d)${mark}(?=\\d)${guard}`, "$1 "]);
  if (decimal !== usualDecimal) rewrites.push([`(^|\\d)${escaped(decimal)}(?=\\d)${guard}`, `$1${usualDecimal}`]);
  return rewrites;
}

/** Moves the minus of a format that has it after the digits, or has brackets in its place. */
function minusRewrites(format: Intl.NumberFormat): Rewrite[] {
  const types = format.formatToParts(-1).map(({ type }) => type);
  if (!types.includes("minusSign")) return [["^(\\D*)\\((.+)\\)(\\D*)$", "-$1$2$3"]];
  return types.indexOf("minusSign") > types.indexOf("integer") ? [["^(.*\\d) ?-(\\D*)$", "-$1$2"]] : [];
}

/** Drops a currency's name, such as "euros". */
function nameRewrite(locale: string, currency: string): Rewrite {
  const options = { style: "currency", currency, currencyDisplay: "name" } as const;
  const formats = [0, 2].map((places) => new Intl.NumberFormat(locale, { ...options, minimumFractionDigits: places }));
  const names = formats.flatMap((format) =>
    COUNTS.flatMap((count) =>
      format
        .formatToParts(count)
        .map(({ type, value }) => (NUMERAL.test(type) ? "\n" : value))
        .join("")
        .split("\n")
        .map(plainCharacters),
    ),
  );
  const any = distinct(names.filter(Boolean))
    .sort((a, b) => b.length - a.length)
    .map(escaped)
    .join("|");
  return [`^(-?)(?:${any}) ?(?=-?\\d)|(\\d) ?(?:${any})$`, "$1$2"];
}

function exponentRewrites(locale: string): Rewrite[] {
  const [mark = "e"] = partsOf(new Intl.NumberFormat(locale, { notation: "scientific" }), 1e3, "exponentSeparator");
  return /^e$/i.test(mark) ? [] : [[`(\\d)${escaped(mark)}(?=-?\\d)`, "$1e"]];
}

/** `kind` is `number` or a currency's code. An amount may be written as a plain number too. */
export function numberRewrites(locale: string, kind: string): Rewrite[] {
  const styles: Intl.NumberFormatOptions[] = [{}];
  if (kind !== "number") {
    for (const currencyDisplay of ["symbol", "narrowSymbol", "code", "name"] as const) {
      const style = { style: "currency", currency: kind, currencyDisplay, minimumFractionDigits: 2 } as const;
      styles.push(style, { ...style, currencySign: "accounting" });
    }
  }
  // Whoever types ASCII digits in a locale that has its own may use the marks that go with either.
  const formats = styles.flatMap((style) =>
    [undefined, "latn"].map((numberingSystem) => new Intl.NumberFormat(locale, { ...style, numberingSystem })),
  );
  // Arabic keyboards type their own marks also where `Intl` writes Latin digits, as it does for `ar`.
  if (new Intl.Locale(locale).maximize().script === "Arab") formats.push(new Intl.NumberFormat("ar-u-nu-arab"));
  return distinct([
    ...formats.flatMap((format) => markRewrites(locale, format)),
    ...(kind === "number" ? exponentRewrites(locale) : [nameRewrite(locale, kind)]),
    ...formats.flatMap(minusRewrites),
  ]);
}
