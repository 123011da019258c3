import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import type { FieldType } from "./type.js";
import { normalizeLineEnds } from "./typed-text.js";

/** What the types that keep their text as typed have in common. */
export const verbatim: FieldType<string> = {
  verbatim: true,
  literal: true,
  localised: false,
  parse(text, { field }) {
    if (text.includes("\0")) return new Problem("null_character");
    return normalizeLineEnds(field.trim ? text.trim() : text);
  },
  load: (stored) => String(stored),
  ...(ON_SERVER && { codes: ["null_character"], jsonSchema: () => ({ type: "string" }) }),
};
