import { flag } from "../definition/option-checks.js";
import { ON_SERVER } from "../on-server.js";
import { defineType } from "./define.js";
import { verbatim } from "./verbatim.js";

/** One line of text, as typed. */
export const string = defineType("string", {
  ...verbatim,
  ...(ON_SERVER && { control: "string", options: { trim: flag } }),
});
