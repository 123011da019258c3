import type { Data } from "../../../model/shape.js";
import { type BindingPlace, checkedKey, checkedValue, Forbidden, ownerOf } from "./reach.js";
import { NAME, NUMBER, STRING, Tokens, UnsupportedExpression, unquote } from "./tokens.js";

export type { BindingPlace };

type Read = (where: BindingPlace) => unknown;
type Locate = (where: BindingPlace) => readonly [owner: Data, key: string];

export interface Compiled {
  readonly read: Read;
  /** The object and key that the expression names, if it can be assigned to. */
  readonly locate?: Locate;
  /** Its outermost operator, unless that is in parentheses. */
  readonly operator?: string;
}

const KEYWORD =
  /^(await|break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|export|extends|finally|for|function|if|import|in|instanceof|new|return|super|switch|this|throw|try|typeof|var|void|while|with|yield)$/;

const UNARY: Record<string, (a: number) => unknown> = { "!": (a) => !a, "-": (a) => -a, "+": (a) => +a };

/** The right side is a function, because not every operator reads it. */
const BINARY: Record<string, [precedence: number, apply: (a: number, b: () => number) => unknown]> = {
  "??": [1, (a, b) => a ?? b()],
  "||": [1, (a, b) => a || b()],
  "&&": [2, (a, b) => a && b()],
  "|": [3, (a, b) => a | b()],
  "&": [4, (a, b) => a & b()],
  "===": [5, (a, b) => a === b()],
  "!==": [5, (a, b) => a !== b()],
  // biome-ignore lint/suspicious/noDoubleEquals: this is that operator
  "==": [5, (a, b) => a == b()],
  // biome-ignore lint/suspicious/noDoubleEquals: this is that operator
  "!=": [5, (a, b) => a != b()],
  "<": [6, (a, b) => a < b()],
  ">": [6, (a, b) => a > b()],
  "<=": [6, (a, b) => a <= b()],
  ">=": [6, (a, b) => a >= b()],
  "+": [7, (a, b) => a + b()],
  "-": [7, (a, b) => a - b()],
  "*": [8, (a, b) => a * b()],
  "/": [8, (a, b) => a / b()],
  "%": [8, (a, b) => a % b()],
  "**": [9, (a, b) => a ** b()],
};

/** What `?.` gives for the rest of its chain once it has met nothing. */
const NOTHING = Symbol();

function literal(value: unknown): Compiled {
  return { read: () => value };
}

function reference(locate: Locate): Compiled {
  const read: Read = (where) => {
    const [owner, key] = locate(where);
    return checkedValue(owner[key]);
  };
  return { read, locate };
}

function property(tokens: Tokens): [key: string, value: Compiled] {
  const token = tokens.take();
  const key = STRING.test(token) ? unquote(token) : NUMBER.test(token) ? Number(token) : token;
  if (key === token && !NAME.test(token)) throw new UnsupportedExpression();
  tokens.expect(":");
  return [checkedKey(key), expression(tokens)];
}

function primary(tokens: Tokens): Compiled {
  const token = tokens.take();
  if (NUMBER.test(token)) return literal(Number(token));
  if (STRING.test(token)) return literal(unquote(token));
  if (/^(true|false|null)$/.test(token)) return literal(JSON.parse(token));
  if (token === "(") {
    const { read, locate } = expression(tokens);
    tokens.expect(")");
    // `(a.b)()` keeps its `this`, and yet ends an optional chain.
    if (locate && /^(\(|\?\.)/.test(tokens.next)) throw new UnsupportedExpression();
    return { read, locate };
  }
  if (token === "[") {
    const items = tokens.list("]", expression);
    return { read: (where) => items.map(({ read }) => read(where)) };
  }
  if (token === "{") {
    const entries = tokens.list("}", property);
    return { read: (where) => Object.fromEntries(entries.map(([key, { read }]) => [key, read(where)])) };
  }
  if (!NAME.test(token) || KEYWORD.test(token)) throw new UnsupportedExpression();
  const name = checkedKey(token);
  return reference((where) => [ownerOf(name, where), name]);
}

function member(object: Compiled, optional: boolean, key: Compiled): Compiled {
  return reference((where) => {
    const owner = object.read(where);
    return owner === NOTHING || (optional && owner == null)
      ? [{ "": NOTHING }, ""]
      : [owner as Data, checkedKey(key.read(where))];
  });
}

function call({ read, locate }: Compiled, optional: boolean, parameters: readonly Compiled[]): Compiled {
  return {
    read(where) {
      const [owner, key] = locate?.(where) ?? [];
      const callee = key === undefined ? read(where) : (owner as Data)[key];
      if (callee === NOTHING || (optional && callee == null)) return NOTHING;
      if (typeof callee !== "function") throw new TypeError(`"${key ?? callee}" is not a function`);
      const values = parameters.map((parameter) => parameter.read(where));
      return checkedValue(Reflect.apply(callee, owner, values));
    },
  };
}

/** A value with the members and calls that follow it. */
function chain(tokens: Tokens): Compiled {
  let head = primary(tokens);
  for (;;) {
    const optional = tokens.skip("?.");
    if (tokens.skip("(")) head = call(head, optional, tokens.list(")", expression));
    else if (tokens.skip("[")) {
      head = member(head, optional, expression(tokens));
      tokens.expect("]");
    } else if (optional || tokens.skip(".")) {
      if (!NAME.test(tokens.next)) throw new UnsupportedExpression();
      head = member(head, optional, literal(checkedKey(tokens.take())));
    } else break;
  }
  const read: Read = (where) => {
    const value = head.read(where);
    return value === NOTHING ? undefined : value;
  };
  return { read, locate: head.locate };
}

function unary(tokens: Tokens): Compiled {
  const apply = !NAME.test(tokens.next) && UNARY[tokens.next];
  if (!apply) return chain(tokens);
  tokens.take();
  const { read } = unary(tokens);
  return { operator: "unary", read: (where) => apply(read(where) as number) };
}

function binary(tokens: Tokens, weakest: number): Compiled {
  let result = unary(tokens);
  for (;;) {
    const [precedence = 0, apply] = (!NAME.test(tokens.next) && BINARY[tokens.next]) || [];
    if (!apply || precedence < weakest) return result;
    const [left, operator] = [result, tokens.take()];
    const right = binary(tokens, operator === "**" ? precedence : precedence + 1);
    const has = (wanted: string): boolean => [left.operator, operator, right.operator].includes(wanted);
    // JavaScript wants parentheses in these.
    if ((has("??") && (has("||") || has("&&"))) || (operator === "**" && left.operator === "unary"))
      throw new UnsupportedExpression();
    result = { operator, read: (where) => apply(left.read(where) as number, () => right.read(where) as number) };
  }
}

function expression(tokens: Tokens): Compiled {
  const test = binary(tokens, 1);
  if (!tokens.skip("?")) return test;
  const yes = expression(tokens);
  tokens.expect(":");
  const no = expression(tokens);
  return { read: (where) => (test.read(where) ? yes : no).read(where) };
}

/**
 * Turns an expression into closures, with no `eval`. It throws `UnsupportedExpression` or `Forbidden` and nothing else.
 */
export function compile(text: string): Compiled {
  try {
    const tokens = new Tokens(text);
    const compiled = expression(tokens);
    tokens.expect("");
    return compiled;
  } catch (error) {
    throw error instanceof Forbidden ? error : new UnsupportedExpression();
  }
}
