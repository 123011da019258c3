import { ON_SERVER } from "../on-server.js";
import { defineType } from "./define.js";
import { readBoolean } from "./typed-text.js";

export const boolean = defineType<boolean>("boolean", {
  boolean: true,
  literal: true,
  parse: readBoolean,
  load: (stored) => readBoolean(String(stored)) ?? !!stored,
  ...(ON_SERVER && { control: "checkbox", codes: [], jsonSchema: () => ({ type: "boolean" }) }),
});
