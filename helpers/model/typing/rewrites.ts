import { plainCharacters } from "../types/typed-text.js";

/** A regular expression's source, to be used with the flags `giu`, and what replaces its matches. */
export type Rewrite = readonly [pattern: string, replacement: string];

export function escaped(text: string): string {
  return text.replace(/[$()*+./?[\\\]^{|}]/g, "\\$&");
}

/** Like `plainCharacters`, for a part of a text, whose outer spaces count. */
export function plainPart(text: string): string {
  return plainCharacters(`|${text}|`).slice(1, -1);
}

export function distinct<T>(list: readonly T[]): T[] {
  return [...new Map(list.map((each) => [JSON.stringify(each), each])).values()];
}

/** For digits that Unicode does not count as such, as the Chinese ones. `plainCharacters` reads all others. */
export function digitRewrites(locale: string): Rewrite[] {
  const format = new Intl.NumberFormat(locale);
  const all = Array.from({ length: 10 }, (_, digit): Rewrite => [plainCharacters(format.format(digit)), String(digit)]);
  return all.filter(([written, digit]) => written !== digit);
}
