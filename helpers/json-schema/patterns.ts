/** Patterns that `toJsonSchema` writes and `fromJsonSchema` knows again. */
import { typeOf } from "../model/types/type.js";

// Unicode's White_Space is listed, because `\s` is a different set, and many validators lack `\p`.
const SPACE = "\\t-\\r \\u0085\\u00a0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000";

export const BLANK = `^[${SPACE}]*$`;
export const NOT_BLANK = `[^${SPACE}]`;

/** The `email` format is ASCII only, and the `email` rule takes letters of any script. */
export const EMAIL = "^[\\p{L}\\p{M}\\p{N}.!#$%&'*+/=?^_`{|}~-]+@[\\p{L}\\p{M}\\p{N}-]+(\\.[\\p{L}\\p{M}\\p{N}-]+)+$";

/** The `time` format needs an offset, which a time of day lacks. This is also how zod writes one. */
export const TIME = typeOf({ type: "time" }).jsonSchema?.({ name: "", type: "time", rules: [] }).pattern;

/** Patterns are meant for Unicode mode, but many in use compile only without it. */
export function compile(pattern: string, modes: readonly string[] = ["u", ""]): RegExp | undefined {
  for (const flags of modes) {
    try {
      return new RegExp(pattern, flags);
    } catch {}
  }
  return undefined;
}
