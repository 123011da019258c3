// Used by the server and the browser. Sums are whole cents in a BigInt, because 0.1 + 0.2 is not 0.3.

/** The sum of quantity × price. A line that is still being typed counts as nothing. */
export function totalCents(lines) {
  return lines.reduce((sum, { quantity, price }) => {
    const [, euros, cents = ""] = /^(\d+)(?:\.(\d\d?))?$/.exec(price) ?? [];
    return euros && Number.isInteger(quantity) ? sum + BigInt(quantity) * BigInt(euros + cents.padEnd(2, "0")) : sum;
  }, 0n);
}

export function formatCents(cents, locale) {
  // Intl reads a string exactly, however long it is.
  return new Intl.NumberFormat(locale, { style: "currency", currency: "EUR" }).format(`${cents}e-2`);
}
