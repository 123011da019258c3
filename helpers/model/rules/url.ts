import { strings } from "../definition/option-checks.js";
import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import { toArray } from "../shape.js";
import { isBlank } from "../types/typed-text.js";
import { defineRule } from "./define.js";

export const url = defineRule<string>(
  "url",
  (value, { options }) => {
    if (isBlank(value)) return true;
    const scheme = /^([a-z][a-z\d+.-]*?):\/\/[^\s/]\S*?$/i.exec(value)?.[1]?.toLowerCase();
    const isAllowed = toArray(options.schemes ?? ["http", "https"]).includes(scheme as string);
    return (isAllowed && URL.canParse(value)) || new Problem("not_a_url");
  },
  ON_SERVER && { members: ["text"], options: { schemes: strings }, codes: ["not_a_url"], control: "url", trims: true },
);
