import { ON_SERVER } from "../on-server.js";
import { defineType } from "./define.js";
import { verbatim } from "./verbatim.js";

/** Text that is never sent back. It is absent from `values` when left blank on a stored record. */
export const password = defineType<string, unknown, undefined>("password", {
  ...verbatim,
  secret: true,
  ...(ON_SERVER && { control: "password", jsonSchema: () => ({ type: "string", format: "password" }) }),
});
