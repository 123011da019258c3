import { flag } from "../definition/option-checks.js";
import { ON_SERVER } from "../on-server.js";
import { defineType } from "./define.js";
import { verbatim } from "./verbatim.js";

/** Several lines of text, as typed. */
export const text = defineType("text", {
  ...verbatim,
  ...(ON_SERVER && { control: "textarea", options: { trim: flag } }),
});
