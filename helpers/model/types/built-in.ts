import { Problem } from "../problem.js";
import { date, datetime, time } from "./dates.js";
import { file } from "./files.js";
import { decimal, float, integer } from "./numbers.js";
import type { FieldType } from "./type.js";
import { normalizeLineEnds, plainText } from "./typed-text.js";

function verbatim(control: string): FieldType<string> {
  return {
    control,
    verbatim: true,
    parse(text, { field }) {
      if (text.includes("\0")) return new Problem("null_character");
      return normalizeLineEnds(field.trim ? text.trim() : text);
    },
    load: (stored) => String(stored),
  };
}

export function readBoolean(text: string): boolean | undefined {
  const word = plainText(text);
  if (/^(1|t|true|on|y|yes)$/i.test(word)) return true;
  return /^(0|f|false|off|n|no)$/i.test(word) ? false : undefined;
}

const boolean: FieldType<boolean> = {
  control: "checkbox",
  parse: readBoolean,
  load: (stored) => readBoolean(String(stored)) ?? !!stored,
};

export const builtInTypes: Readonly<Record<string, FieldType>> = {
  string: verbatim("text"),
  text: verbatim("textarea"),
  password: verbatim("password"),
  boolean,
  integer,
  float,
  decimal,
  date,
  time,
  datetime,
  file,
};
