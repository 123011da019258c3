import { compile } from "../patterns.js";

const ESCAPE = String.raw`\\(?:[pPu]\{[^}]*\}|k<[^>]*>|u[\dA-Fa-f]{4}|x[\dA-Fa-f]{2}|c[A-Za-z]|[^])`;
const TOKEN = new RegExp(
  String.raw`\[(?:\\[^]|[^\]\\])*\]|\(\?(?:<[^=!][^>]*>|<?[=!:])|\{\d+,?\d*\}|${ESCAPE}|[^]`,
  "gu",
);
const SYNTAX = /^(?:[()|*+?^$.]|\(\?.*|\{.+\}|\\[bB])$/;
const IN_LINE = "[^\\n\\r\\u2028\\u2029]";

let cased: string[] | undefined;

function casedCharacters(): string[] {
  cased ??= Array.from({ length: 0x1f000 }, (_, point) => String.fromCodePoint(point)).filter(
    (each) => each.toLowerCase() !== each.toUpperCase(),
  );
  return cased;
}

/** Unicode mode refuses needless escapes, lone brackets and the hyphen in `[\w-.]`. */
function strict(token: string): string {
  if (/^[{}\]]$/.test(token)) return `\\${token}`;
  if (token === "\\-") return "-";
  return token.replace(/\\[dDsSwW]-(?!\]$)|(?<!^\[\^?)-\\[dDsSwW]|\\./gs, (found) => {
    if (found.length > 2) return found.replace("-", "\\-");
    return /[\dA-Za-z^$\\.*+?()[\]{}|/-]/.test(found.charAt(1)) ? found : found.charAt(1);
  });
}

/** Asks the engine which characters the `i` flag adds to a token, or takes from a negated one. */
function anyCase(token: string, mode: string): string {
  const [exact, loose] = [mode, `${mode}i`].map((flags) => new RegExp(`^${token}$`, flags)) as [RegExp, RegExp];
  const changed = casedCharacters().filter((each) => exact.test(each) !== loose.test(each));
  const [gained, lost] = [loose, exact].map((regexp) => changed.filter((each) => regexp.test(each)).join(""));
  const kept = lost ? `(?:(?![${lost}])${token})` : token;
  if (!gained) return kept;
  if (token.startsWith("[^") || lost) return `(?:${kept}|[${gained}])`;
  return token.startsWith("[")
    ? `${token.slice(0, -1).replace(/\\.|-$/g, (end) => (end === "-" ? "\\-" : end))}${gained}]`
    : `[${token}${gained}]`;
}

/** A RegExp as a pattern, which has no flags and is read in Unicode mode. Undefined if there is no such pattern. */
export function toPattern({ source, flags, ignoreCase, dotAll, multiline, sticky }: RegExp): string | undefined {
  const mode = /[uv]/.test(flags) ? "u" : "";
  const tokens: string[] = source.match(TOKEN) ?? [];
  const differs = (token: string): boolean =>
    (ignoreCase && /^\\[1-9k]/.test(token)) ||
    (!mode && /\\[pPu]\{/.test(token)) ||
    (flags.includes("v") && /^\[.*(\[|&&|--|\\q)/.test(token));
  const parts = tokens.map(strict);
  if (tokens.some(differs) || !compile(parts.join(""), ["u"])) return undefined;
  const flagged: Record<string, string | false> = {
    ".": dotAll && "[\\s\\S]",
    "^": multiline && `(?<!${IN_LINE})`,
    $: multiline && `(?!${IN_LINE})`,
  };
  const pattern = parts
    .map(
      (part) => flagged[part] || (ignoreCase && !SYNTAX.test(part) && !/^\\\d/.test(part) ? anyCase(part, mode) : part),
    )
    .join("");
  return sticky ? `^(?:${pattern})` : pattern;
}
