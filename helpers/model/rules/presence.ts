import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import { isBlank } from "../types/typed-text.js";
import { required } from "./controls.js";
import { defineRule } from "./define.js";

export const presence = defineRule("presence", (value) => !isBlank(value) || new Problem("blank"), {
  judgesText: true,
  asksForSecret: ({ on }) => on === "update" || undefined,
  ...(ON_SERVER && { options: {}, codes: ["blank"], requires: true, attributes: required }),
});
