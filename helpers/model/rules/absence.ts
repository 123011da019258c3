import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import { isBlank } from "../types/typed-text.js";
import { defineRule } from "./define.js";

export const absence = defineRule(
  "absence",
  (value) => isBlank(value) || new Problem("present"),
  ON_SERVER && { options: {}, codes: ["present"] },
);
