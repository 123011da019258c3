/**
 * The expression needs Knockout's own parser: it has richer syntax, or names a global. A message says what needs it.
 */
export class UnsupportedExpression extends Error {}

export const NAME = /^[\p{IDS}$_]/u;
export const NUMBER = /^\.?\d/;
export const STRING = /^(['"])./su;

/** A name, a number, a string with its common escapes, an operator, or any other character. */
const TOKEN =
  /[\p{IDS}$_][\p{IDC}$]*|(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|(['"])(?:(?!\1)[^\\\n\r]|\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|(?![ux\d]).))*\1|[=!]==?|[<>]=|\?\.(?!\d)|([-+*&|?])\2|\S/gu;

const ESCAPES: Record<string, string> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

export function unquote(token: string): string {
  return token
    .slice(1, -1)
    .replace(/\\(u....|x..|.)/g, (_, code: string) =>
      code[1] ? String.fromCharCode(Number(`0x${code.slice(1)}`)) : (ESCAPES[code] ?? code),
    );
}

/** An expression's tokens, read from the left. */
export class Tokens {
  readonly #rest: string[];

  constructor(text: string) {
    this.#rest = (text.match(TOKEN) ?? []).reverse();
  }

  /** The next token, or "" at the end. */
  get next(): string {
    return this.#rest.at(-1) ?? "";
  }

  take(): string {
    return this.#rest.pop() ?? "";
  }

  skip(token: string): boolean {
    return this.next === token && this.take() === token;
  }

  expect(token: string): void {
    if (!this.skip(token)) throw new UnsupportedExpression();
  }

  /** Items with commas between them, up to `end`. */
  list<T>(end: string, item: (tokens: Tokens) => T): T[] {
    const items: T[] = [];
    while (!this.skip(end)) {
      items.push(item(this));
      if (this.next !== end) this.expect(",");
    }
    return items;
  }
}
