import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import type { DecimalOptions } from "./decimal.js";
import { readDecimal } from "./decimal-text.js";
import { defineType } from "./define.js";
import { currencyPlaces, fractional, loadNumber } from "./numeric.js";

export const float = defineType<number, Pick<DecimalOptions, "currency">>("float", {
  ...fractional,
  number: "float",
  parse(text, input) {
    const read = readDecimal(text, input);
    if (read instanceof Problem) return read;
    return Number.isFinite(+read) ? +read : new Problem("too_large");
  },
  load: loadNumber,
  ...(ON_SERVER && {
    declare: (field, owner) => void currencyPlaces(field, owner),
    jsonSchema: () => ({ type: "number" }),
  }),
});
