/** A programmer's mistake, under the name that the rest of the library gives one. */
export function usageError(message: string): Error {
  return Object.assign(new Error(message), { name: "KnockformError" });
}

export function checkOptions(caller: string, options: object, known: readonly string[]): void {
  const wrong = Object.keys(options).find((key) => !known.includes(key));
  if (wrong !== undefined) throw usageError(`${caller} has no option "${wrong}". It has: ${known.join(", ")}.`);
}
