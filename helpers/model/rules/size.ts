import { byteCount } from "../definition/option-checks.js";
import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import { toArray } from "../shape.js";
import { formatBytes, isUpload } from "../types/files.js";
import { marksOf } from "../types/marks.js";
import { defineRule } from "./define.js";
import { checkBounds } from "./limits.js";

export const size = defineRule<unknown, { minimum?: number; maximum?: number }>(
  "size",
  (value, { options: { minimum = 0, maximum = Number.POSITIVE_INFINITY }, locale }) => {
    const wrong = toArray(value)
      .filter(isUpload)
      .find((file) => file.size < minimum || file.size > maximum);
    if (!wrong) return true;
    const [code, limit] = wrong.size > maximum ? ["file_too_large", maximum] : ["file_too_small", minimum];
    return new Problem(code, { size: marksOf(locale).sizes?.[limit] ?? formatBytes(limit, locale), value: wrong.name });
  },
  ON_SERVER && {
    members: ["file"],
    options: { minimum: byteCount, maximum: byteCount },
    needs: ["minimum", "maximum"],
    shorthand: "maximum",
    checkOptions: checkBounds,
    codes: ["file_too_large", "file_too_small"],
    sizes: ({ minimum, maximum }) => [minimum, maximum],
  },
);
