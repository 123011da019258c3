/** Decimals, dates and times are strings, so `minimum` passes them by. Their order is written as a pattern. */

/** Patterns for text of the same layout that is above the limit, and equal to it. Zeros at the end do not count. */
function byDigits(limit: string): [above: string, equal: string] {
  const digits = limit.replace(/[^1-9]+$/, "");
  const start = (length?: number): string => digits.slice(0, length).replace(".", "\\.");
  const higher = [...digits].flatMap((digit, at) => (/[0-8]/.test(digit) ? `${start(at)}[${+digit + 1}-9]` : []));
  return [[...higher, `${start()}.*[1-9]`].join("|"), `${start()}[^1-9]*$`];
}

function byMagnitude(limit: string): [beyond: string, equal: string] {
  const size = limit.replace("-", "");
  const width = size.replace(/\..*/, "").length;
  const [above, equal] = byDigits(size);
  const asWide = `(?=\\d{${width}}(?!\\d))`;
  const sign = size === limit ? "" : "-";
  return [`${sign}(?:\\d{${width + 1}}|${asWide}(?:${above}))`, `${/[1-9]/.test(size) ? sign : "-?"}${asWide}${equal}`];
}

/** Matches the values whose order against the limit is one of `signs`: -1 for below, 0 for equal and 1 for above. */
export function orderPattern(isNumber: boolean, limit: string, signs: readonly number[]): string {
  const [beyond, equal] = isNumber ? byMagnitude(limit) : byDigits(limit);
  const outward = limit.startsWith("-") ? -1 : 1;
  // The third case has no pattern of its own, so a set that includes it is written as what it leaves out.
  const negated = signs.includes(-outward);
  const parts = [signs.includes(outward) !== negated && beyond, signs.includes(0) !== negated && equal];
  return `^(?${negated ? "!" : ":"}${parts.filter(Boolean).join("|")})`;
}
