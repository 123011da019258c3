import { strings } from "../definition/option-checks.js";
import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import { toArray } from "../shape.js";
import { isUpload } from "../types/files.js";
import { defineRule } from "./define.js";

function fits({ name, type }: File, wanted: string): boolean {
  if (wanted.startsWith(".")) return name.toLowerCase().endsWith(wanted);
  return wanted === type || wanted === type.replace(/\/.*/, "/*");
}

/** The rule takes what the `accept` attribute takes: `image/png`, `image/*` or `.pdf`. */
export const accept = defineRule(
  "accept",
  (value, { options }) => {
    const types = String(options.in).split(/\s*,\s*/);
    const wrong = toArray(value)
      .filter(isUpload)
      .find((file) => !types.some((wanted) => fits(file, wanted.toLowerCase())));
    return wrong && new Problem("file_type", { types: types.join(", "), value: wrong.name });
  },
  ON_SERVER && {
    members: ["file"],
    options: { in: strings },
    needs: ["in"],
    shorthand: "in",
    codes: ["file_type"],
    attributes: (options) => ({ accept: toArray(options.in).join(",") }),
  },
);
