import { pattern } from "../definition/option-checks.js";
import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import { holdsText } from "./controls.js";
import { defineRule } from "./define.js";

/** The browser gets only these two parts of a RegExp, which every release's script reads. */
type Pattern = Pick<RegExp, "source" | "flags">;

/** The `pattern` attribute is anchored at both ends, has no flags, and is compiled with the strict `v` syntax. */
function toAttribute({ source, flags }: RegExp): string | undefined {
  const simple = /^\^[^|]*\$$/.test(source) && !source.endsWith("\\$");
  const text = simple ? source.slice(1, -1) : `[\\s\\S]*(?:${source})[\\s\\S]*`;
  try {
    return /[ims]/.test(flags) ? undefined : new RegExp(text, "v") && text;
  } catch {
    return undefined;
  }
}

export const format = defineRule<unknown, { with?: RegExp; without?: RegExp }>(
  "format",
  (value, { options: { with: wanted, without } }) => {
    // `search` ignores the `lastIndex` that a global pattern keeps.
    const finds = (each: Pattern): boolean =>
      String(value ?? "").search(each instanceof RegExp ? each : new RegExp(each.source, each.flags)) >= 0;
    try {
      if ((!wanted || finds(wanted)) && !(without && finds(without))) return true;
    } catch (error) {
      // A pattern can run out of stack on millions of characters.
      if (!(error instanceof RangeError)) throw error;
    }
    return new Problem("invalid");
  },
  ON_SERVER && {
    members: ["value"],
    options: { with: pattern, without: pattern },
    needs: ["with", "without"],
    shorthand: "with",
    codes: [],
    toBrowser: (options) =>
      Object.fromEntries(
        Object.entries(options).map(([key, value]) => [
          key,
          value instanceof RegExp ? { source: value.source, flags: value.flags } : value,
        ]),
      ),
    attributes: (options, field, control) =>
      options.with && holdsText(field, control) && control !== "textarea"
        ? { pattern: toAttribute(options.with) }
        : undefined,
  },
);
