import { UsageError } from "../model/usage-error.js";
import { locate } from "./runtime.js";
import { Tag, type Token } from "./tag.js";

/** A bracket that is open. */
interface Bracket {
  readonly tag: Tag;
  readonly at: number;
  /** For `(`, the name before it. */
  readonly callee?: string;
  readonly isFunction: boolean;
  /** A function whose body is markup, which it must return instead of printing. */
  isBlock?: boolean;
}

/** An expression that a tag starts, and that may end in a later tag. */
interface Expression {
  readonly tag: Tag;
  readonly depth: number;
}

const CALL =
  /^(await\s+)?(?!(if|for|while|switch|catch|with|function|return|async|block(Async)?)\()[\w$]+(\??\.[\w$]+)*\(/;
const CHAINED = /^\s*(\??\.[\w$]+)*\(/;
const FUNCTION_HEAD = /(=>|\bfunction\b[^()]*\([^()]*\))\s*$/;
const ASYNC_HEAD = /\basync\s*(function\b[^()]*\([^()]*\)|(\([^()]*\)|[\w$]+)\s*=>)\s*$/;
const ETA_HELPER = /^(capture|block)(Async)?$/;

const AWAIT_IN_BLOCK = "A block cannot be async or use await. Await before it: <% const tags = await it.loadTags() %>.";
const AWAIT_IN_PARTIAL = 'This partial uses await. Include it with <%= await includeAsync("name") %>.';

/** Follows brackets from tag to tag, to find where each block and each printed expression ends. */
class BlockRewriter {
  private readonly brackets: Bracket[] = [];
  private readonly expressions: Expression[] = [];
  /** The last tag may be an `if (…)` without braces, which a statement put after it would belong to. */
  private dangling = false;

  constructor(
    private readonly file: string | undefined,
    private readonly isAsync: boolean,
    private readonly escapes: boolean,
  ) {}

  private fail(tag: Tag, message: string): never {
    throw locate(new UsageError(message), this.file, tag.line);
  }

  /** The expression that is being read, unless a bracket is open inside it. */
  private get current(): Expression | undefined {
    const expression = this.expressions.at(-1);
    return expression?.depth === this.brackets.length ? expression : undefined;
  }

  private endExpression(last: Tag, at: number): void {
    const { tag } = this.expressions.pop() as Expression;
    const start = `(__line=${tag.line},`;
    if (tag.type === "e") {
      tag.insert(0, `__kf.unprinted(${start}`);
      last.insert(at, `),options.filepath,${tag.line})`);
    } else if (tag === last && at === tag.code.length) {
      tag.insert(0, `${tag.type === "r" ? "__kf.raw" : ""}(${start}`);
      tag.insert(at, "\n))");
    } else {
      tag.insert(0, `__eta.res+=${tag.type === "i" && this.escapes ? "__eta.e" : "__kf.raw"}(${start}`);
      tag.type = "e";
      last.insert(at, "\n));");
    }
  }

  private open(tag: Tag, at: number): void {
    const before = tag.code.slice(0, at);
    const callee = tag.code[at] === "(" ? /([\w$]*)\s*$/.exec(before)?.[1] : undefined;
    this.brackets.push({ tag, at, callee, isFunction: tag.code[at] === "{" && FUNCTION_HEAD.test(before) });
  }

  private close(tag: Tag, at: number): void {
    if (this.current) this.endExpression(tag, at);
    const bracket = this.brackets.pop() ?? this.fail(tag, `The ${tag.code[at]} in this tag closes nothing.`);
    const { tag: opener } = bracket;
    const opening = opener.code[bracket.at] as string;
    if ("([{".indexOf(opening) !== ")]}".indexOf(tag.code[at] as string)) this.unclosed(bracket);
    if (bracket.isBlock) tag.insert(at, "})");
    if (this.current?.tag.type === "e" && !CHAINED.test(tag.code.slice(at + 1))) this.endExpression(tag, at + 1);
  }

  private unclosed({ tag, at }: Bracket): never {
    this.fail(tag, `The ${tag.code[at]} in this tag is never closed. A block ends with <% }) %>.`);
  }

  /** A function that is still open at the end of its tag holds markup. A loop's callback goes on printing it. */
  private markBlocks(tag: Tag): void {
    const expression = this.expressions.at(-1);
    const printed = expression && expression.tag.type !== "e" ? this.brackets.slice(expression.depth) : [];
    this.brackets.forEach((bracket, index) => {
      const callee = this.brackets[index - 1]?.callee ?? "";
      if (bracket.tag !== tag || !bracket.isFunction || ETA_HELPER.test(callee)) return;
      if (printed.find((each) => each.isFunction) !== bracket && !/^(form|fields)For$/.test(callee)) return;
      if (ASYNC_HEAD.test(tag.code.slice(0, bracket.at))) this.fail(tag, AWAIT_IN_BLOCK);
      bracket.isBlock = true;
      tag.insert(bracket.at + 1, "return __block(()=>{");
    });
  }

  private checkAwait(tag: Tag): void {
    if (!/(?<![.\w$])await\b(?!\s*:)/.test(tag.code) || /\basync\b/.test(tag.code)) return;
    const within = this.brackets.findLast((bracket) => bracket.isFunction);
    if (within?.isBlock) this.fail(tag, AWAIT_IN_BLOCK);
    if (!within && !this.isAsync) this.fail(tag, AWAIT_IN_PARTIAL);
  }

  read(tag: Tag): void {
    const { code } = tag;
    this.checkAwait(tag);
    if (tag.type !== "e" || CALL.test(code)) this.expressions.push({ tag, depth: this.brackets.length });
    else if (/^(const|let)\s/.test(code) || (/^(if|for|switch)\b/.test(code) && !this.dangling)) {
      tag.insert(0, `__line=${tag.line};`);
    }
    this.dangling =
      tag.type === "e" && /(\)|\belse)\s*$/.test(code) && !/^(const|let|\})/.test(code) && !CALL.test(code);
    for (const { 0: mark, index } of code.matchAll(/[()[\]{};]/g)) {
      if ("([{".includes(mark)) this.open(tag, index);
      else if (mark !== ";") this.close(tag, index);
      else if (this.current) this.endExpression(tag, index);
    }
    if (this.current) this.endExpression(tag, code.length);
    this.markBlocks(tag);
  }

  finish(): void {
    const bracket = this.brackets.at(-1);
    if (bracket) this.unclosed(bracket);
  }
}

/** Makes blocks return their markup, and tags note their line and notice HTML that they drop. */
export function rewriteBlocks(
  tokens: readonly (string | Token)[],
  file: string | undefined,
  isAsync: boolean,
  escapes: boolean,
): (string | Token)[] {
  const rewrite = new BlockRewriter(file, isAsync, escapes);
  const parts = tokens.map((token) => (typeof token === "object" && /^[eir]$/.test(token.t) ? new Tag(token) : token));
  for (const part of parts) if (part instanceof Tag) rewrite.read(part);
  rewrite.finish();
  return parts.map((part) => (part instanceof Tag ? part.toToken() : part));
}
