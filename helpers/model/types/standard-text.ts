import { memo } from "../memo.js";
import { ON_SERVER } from "../on-server.js";
import { ownTyping, type Typing } from "../typing/typing.js";
import { marksOf } from "./marks.js";
import { LONGEST, plainCharacters } from "./typed-text.js";

const patterns = memo((source) => new RegExp(source, "giu"));

/** `kind` is a key of `Marks.typing`. */
export function typingOf(locale: string, kind: string): Typing {
  return marksOf(locale).typing?.[kind] ?? (ON_SERVER ? ownTyping(`${locale} ${kind}`) : {});
}

/** Typed text without what is peculiar to its locale: `۷` gives `7`, and `2:30 μ.μ.` gives `2:30pm`. */
export function standardText(typed: string, locale: string, kind: string): string {
  const text = plainCharacters(typed);
  const { rewrites = [] } = typingOf(locale, kind);
  return text.length > LONGEST ? text : rewrites.reduce((each, [from, to]) => each.replace(patterns(from), to), text);
}
