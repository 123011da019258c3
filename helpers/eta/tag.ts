/** A tag as Eta parses it. `t` is `i` for `<%=`, `r` for `<%~` and `e` for `<%`. */
export interface Token {
  readonly t: string;
  readonly val: string;
  readonly lineNo?: number;
}

const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//;
const QUOTED = /"(?:\\[\s\S]|[^"\\])*"|'(?:\\[\s\S]|[^'\\])*'/;
const TEMPLATE = /`(?:\\[\s\S]|\$\{(?:[^{}]|\{(?:[^{}]|\{[^}]*\})*\})*\}|(?!\$\{)[^\\`])*`/;
const PATTERN = /(?<=(?:^|[(,=:[!&|?{;>]|\breturn)\s*)\/(?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\[\n])+\//;
const NOT_CODE = new RegExp(`(${COMMENT.source})|${QUOTED.source}|${TEMPLATE.source}|${PATTERN.source}`, "g");

/** One tag's JavaScript, and what is to be put into it. */
export class Tag {
  /** The source with comments and literals blanked out, so that each bracket in it is one. */
  readonly code: string;
  readonly line: number;
  type: string;
  private readonly insertions: [at: number, text: string][] = [];

  constructor(private readonly token: Token) {
    this.code = token.val.replace(NOT_CODE, (text, comment) => (comment ? " " : "0").repeat(text.length));
    this.line = token.lineNo ?? 0;
    this.type = token.t;
  }

  insert(at: number, text: string): void {
    this.insertions.push([at, text]);
  }

  toToken(): Token {
    const last = this.insertions.toSorted(([a], [b]) => a - b).reverse();
    const val = last.reduce((source, [at, text]) => source.slice(0, at) + text + source.slice(at), this.token.val);
    return { ...this.token, t: this.type, val };
  }
}
