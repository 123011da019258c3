/** No number or date is longer. Exact arithmetic on a longer number would hold up the server. */
export const LONGEST = 1000;

/** Unicode's white space, as Rails reads it: a no-break space is blank, and a zero-width one is not. */
export function isBlank(value: unknown): boolean {
  if (typeof value === "string") return !/\P{White_Space}/u.test(value);
  return value == null || value === false || (Array.isArray(value) && !value.length);
}

/** Unicode gives each script's digits ten code points in a row, and some of these rows follow each other. */
function digitOf(digit: string): string {
  const code = digit.codePointAt(0) as number;
  let before = 0;
  while (/\p{Nd}/u.test(String.fromCodePoint(code - before - 1))) before++;
  return String(before % 10);
}

/** Any script's digits, full-width forms, odd spaces, direction marks and a true minus sign, as their plain ASCII selves. */
export function plainCharacters(text: string): string {
  if (!/[^!-~]/.test(text)) return text;
  const plain = text
    .replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/\p{Cf}/gu, "")
    .replace(/\u2212/g, "-")
    .replace(/\uffe5/g, "¥")
    .replace(/\s\s*?(?!\s)/g, " ")
    .trim();
  return plain.length > LONGEST ? plain : plain.replace(/[^\P{Nd}\d]/gu, digitOf);
}

export function normalizeLineEnds(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

export function readBoolean(text: string): boolean | undefined {
  const word = plainCharacters(text);
  if (/^(1|t|true|on|y|yes)$/i.test(word)) return true;
  return /^(0|f|false|off|n|no)$/i.test(word) ? false : undefined;
}
