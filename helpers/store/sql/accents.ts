/** Neither database ignores accents without an extension, so a search spells them out in a pattern. */
import { sql } from "kysely";
import { memo } from "../../model/memo.js";
import type { Sql } from "../database/session.js";

/** The blocks with accented Latin and Greek letters. In other scripts a mark tends to make another letter. */
const BLOCKS = [
  [0xc0, 0x24f],
  [0x386, 0x3ce],
  [0x1e00, 0x1eff],
] as const;

/** Letters that people type without their mark, though Unicode does not take them apart, and Russian's ё. */
const OTHERS: Readonly<Record<string, string>> = { ø: "o", ł: "l", đ: "d", ħ: "h", ı: "i", ς: "σ", ё: "е" };

const LETTERS = BLOCKS.flatMap(([first, last]) =>
  Array.from({ length: last - first + 1 }, (_, at) => String.fromCharCode(first + at)),
).concat("ё", "Ё");

function baseOf(letter: string): string {
  const lower = letter.toLowerCase();
  const base = LETTERS.includes(letter) ? (lower.normalize("NFD")[0] as string) : lower;
  return OTHERS[lower] ?? OTHERS[base] ?? base;
}

const BASES = LETTERS.map(baseOf);

/** The letters that differ from this one by their accents alone, in either case, and the letter without any. */
export const accentsOf = memo((letter): string[] => {
  const base = baseOf(letter);
  return [base, ...LETTERS.filter((_, at) => BASES[at] === base)];
});

/** Whether a text in PostgreSQL has a letter of each set in a row. A database of any encoding takes the escapes. */
export function matchesRegex(text: Sql, sets: readonly string[][]): Sql {
  const escaped = (letter: string): string => `\\U${letter.codePointAt(0)?.toString(16).padStart(8, "0")}`;
  return sql`${text} collate "C" ~ ${sets.map((set) => `[${set.map(escaped).join("")}]`).join("")}`;
}

/**
 * The same for SQLite. It goes straight to a pattern's first letter if that is plain ASCII, but reads through a set at
 * every character. So the plain first letters are tried alone, and a short range rules out most rows before the long set.
 */
export function matchesGlob(text: Sql, [first = [], ...rest]: readonly string[][]): Sql {
  const anyOf = (set: readonly string[]): string => (set[0] === "^" ? "^" : `[${set.join("")}]`);
  const holds = (start: string): Sql => sql`${text} glob ${`*${start}${rest.map(anyOf).join("")}*`}`;
  const plain = first.filter((letter) => /[A-Za-z]/.test(letter));
  if (!plain.length) return holds(anyOf(first));
  return sql`(${sql.join(plain.map(holds), sql` or `)} or (${holds("[À-ɏḀ-ỿ]")} and ${holds(anyOf(first))}))`;
}
