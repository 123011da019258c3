import { memo } from "../memo.js";
import { dateTyping } from "./dates.js";
import { numberRewrites } from "./numbers.js";
import { digitRewrites, type Rewrite } from "./rewrites.js";

/**
 * What it takes to read one kind of typed text in a locale, beyond its marks. The server works this out from what its
 * `Intl` writes, so that the browser script needs no knowledge of any locale.
 */
export interface Typing {
  /** These turn the locale's spelling into one that the type reads in every locale. They apply in order. */
  readonly rewrites?: readonly Rewrite[];
  /** A date with this separator may have its day and month either way round. */
  readonly eitherOrder?: string;
  /** The first and last year that cannot be taken for one of the locale's own calendar. */
  readonly years?: readonly [first: number, last: number];
  /** A date to show in a message, where the locale's usual spelling would mislead. */
  readonly example?: string;
  /** Matches the standard text of a time that is written alike before and after noon, as Argentina's 02:30:00. */
  readonly bareClock?: string;
}

function typingFor(key: string): Typing {
  const [locale, kind] = key.split(" ") as [string, string];
  const isDate = kind === "date" || kind === "time" || kind === "datetime";
  const typing = isDate ? dateTyping(locale, kind) : { rewrites: numberRewrites(locale, kind) };
  const rewrites = [...digitRewrites(locale), ...(typing.rewrites ?? [])];
  return { ...typing, rewrites: rewrites.length ? rewrites : undefined };
}

/** The key is a locale, a space, and `number`, `date`, `time`, `datetime` or a currency's code. */
export const ownTyping = /* @__PURE__ */ memo(typingFor);
