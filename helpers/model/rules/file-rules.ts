import { Problem } from "../problem.js";
import { toArray } from "../shape.js";
import { isUpload } from "../types/files.js";
import { marksOf } from "../types/marks.js";
import type { BuiltInRule } from "./rule.js";

/** A size as people read it. A kilobyte is 1,024 bytes when that gives a round number. */
export function formatBytes(bytes: number, locale: string): string {
  const step = bytes % 1024 ? 1000 : 1024;
  const power = bytes >= step ** 2 ? 2 : bytes >= step ? 1 : 0;
  const unit = ["byte", "kilobyte", "megabyte"][power];
  return (bytes / step ** power).toLocaleString(locale, { style: "unit", unit, unitDisplay: power ? "short" : "long" });
}

export const size: BuiltInRule = (value, { options, locale }) => {
  const { minimum = 0, maximum = Number.POSITIVE_INFINITY } = options as Record<string, number>;
  const wrong = toArray(value)
    .filter(isUpload)
    .find((file) => file.size < minimum || file.size > maximum);
  if (!wrong) return undefined;
  const [code, limit] = wrong.size > maximum ? ["file_too_large", maximum] : ["file_too_small", minimum];
  return new Problem(code, { size: marksOf(locale).sizes?.[limit] ?? formatBytes(limit, locale), value: wrong.name });
};

/** Takes what the `accept` attribute takes: `image/png`, `image/*` or `.pdf`. */
export const accept: BuiltInRule = (value, { options }) => {
  const types = String(options.in).split(/\s*,\s*/);
  const fits = ({ name, type }: File, wanted: string): boolean =>
    wanted.startsWith(".")
      ? name.toLowerCase().endsWith(wanted)
      : wanted === type || wanted === type.replace(/\/.*/, "/*");
  const wrong = toArray(value)
    .filter(isUpload)
    .find((file) => !types.some((wanted) => fits(file, wanted.toLowerCase())));
  return wrong && new Problem("file_type", { types: types.join(", "), value: wrong.name });
};
