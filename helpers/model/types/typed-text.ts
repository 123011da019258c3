/** Unicode's white space, as Rails reads it: a no-break space is blank, and a zero-width one is not. */
export function isBlank(value: unknown): boolean {
  if (typeof value === "string") return !/\P{White_Space}/u.test(value);
  return value == null || value === false || (Array.isArray(value) && !value.length);
}

/** Full-width forms, odd spaces, direction marks and a true minus sign, as their plain ASCII selves. */
export function plainText(text: string): string {
  if (!/[^!-~]/.test(text)) return text;
  return text
    .replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/[\u200b\u200e\u200f]/g, "")
    .replace(/\u2212/g, "-")
    .replace(/\uffe5/g, "¥")
    .replace(/\s\s*?(?!\s)/g, " ")
    .trim();
}

export function normalizeLineEnds(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

export function readBoolean(text: string): boolean | undefined {
  const word = plainText(text);
  if (/^(1|t|true|on|y|yes)$/i.test(word)) return true;
  return /^(0|f|false|off|n|no)$/i.test(word) ? false : undefined;
}
