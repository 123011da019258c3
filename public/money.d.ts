export function totalCents(lines: readonly { quantity: number | null; price: string | null }[]): bigint;
export function formatCents(cents: bigint, locale: string): string;
