import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import { readDecimal } from "./decimal-text.js";
import { defineType } from "./define.js";
import { loadNumber, numeric } from "./numeric.js";

export const integer = defineType<number>("integer", {
  ...numeric,
  number: "whole",
  parse(text, input) {
    if (/^[1-9]\d{0,14}$/.test(text)) return +text;
    const read = readDecimal(text, input);
    // Rails counts 1e3 and 1_000 as numbers, but not as integers.
    if (/^[\d.]{1,1000}(e\+?\d{1,1000}|_[\d_]{1,1000})$/i.test(text.trim())) return new Problem("not_an_integer");
    if (read instanceof Problem) return read;
    if (read.includes(".")) return new Problem("not_an_integer");
    return Number.isSafeInteger(+read) ? +read : new Problem("too_large");
  },
  load: loadNumber,
  ...(ON_SERVER && {
    control: "integer",
    codes: [...numeric.codes, "not_an_integer"],
    jsonSchema: () => ({ type: "integer" }),
  }),
});
