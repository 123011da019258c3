/** A programmer's mistake. Its message names the fix, and it is never shown to a visitor as a form error. */
export class UsageError extends Error {
  override name = "KnockformError";
}

function distance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const swap = (above[j] as number) + (a[i] === b[j] ? 0 : 1);
      row.push(Math.min(swap, (above[j + 1] as number) + 1, (row[j] as number) + 1));
    }
    above = row;
  }
  return above[b.length] as number;
}

export function isOneEditFrom(a: string, b: string): boolean {
  return distance(a, b) === 1;
}

/** An error for a name that is not one of `known`, with the nearest match when there is one. */
export function unknownName(owner: string, kind: string, name: string, known: readonly string[]): UsageError {
  const wanted = name.toLowerCase();
  const near =
    known.find((each) => distance(each.toLowerCase(), wanted) <= Math.min(2, wanted.length >> 1)) ??
    known.find((each) => each.toLowerCase().startsWith(wanted));
  const guess = near ? ` Did you mean "${near}"?` : "";
  return new UsageError(`${owner} has no ${kind} "${name}".${guess} It has: ${known.join(", ") || "none"}.`);
}

/** Throws for the first key of `options` that is not one of `known`. */
export function checkOptions(owner: string, options: object, known: readonly string[]): void {
  for (const key of Object.keys(options)) if (!known.includes(key)) throw unknownName(owner, "option", key, known);
}
