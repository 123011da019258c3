import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import { iso, readTime } from "./date-text.js";
import { defineType } from "./define.js";
import { standardText } from "./standard-text.js";

/** `HH:MM`, with seconds if they are not zero. */
export const time = defineType<string>("time", {
  literal: true,
  takesDates: true,
  layout: "time",
  parse: (text, { locale }) => readTime(standardText(text, locale, "time")) ?? new Problem("not_a_time"),
  load: (stored) => readTime(stored instanceof Date ? iso(+stored).slice(11, -1) : String(stored)) ?? String(stored),
  ...(ON_SERVER && {
    control: "time",
    codes: ["not_a_time", "ambiguous_time"],
    jsonSchema: () => ({ type: "string", pattern: "^(?:[01]\\d|2[0-3]):[0-5]\\d(?::[0-5]\\d(?:\\.\\d+)?)?$" }),
  }),
});
