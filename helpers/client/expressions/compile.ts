import objects from "@jsep-plugin/object";
import jsep from "jsep";
import type { Data } from "../../model/shape.js";

jsep.plugins.register(objects as unknown as jsep.IPlugin);

/** A Knockout binding context and the element that it is for. */
export interface Where {
  readonly context: Data;
  readonly node: Node;
}

export type Evaluate = (where: Where) => unknown;

export interface Compiled {
  readonly read: Evaluate;
  /** The object and key that the expression names, if it can be assigned to. */
  readonly locate?: (where: Where) => readonly [owner: Data, key: string];
}

/** The expression needs Knockout's own parser: it has richer syntax, or names a global. */
export class TooRich extends Error {}

/** The expression reaches for what no binding may have. */
export class Forbidden extends Error {}

const FORBIDDEN = /^(constructor|prototype|__\w+__)$/;

type Operator = (a: number, b: number) => unknown;

const UNARY: Record<string, Operator> = { "!": (a) => !a, "-": (a) => -a, "+": (a) => +a, "~": (a) => ~a };

const BINARY: Record<string, Operator> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "**": (a, b) => a ** b,
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
  "===": (a, b) => a === b,
  "!==": (a, b) => a !== b,
  // biome-ignore lint/suspicious/noDoubleEquals: this is that operator
  "==": (a, b) => a == b,
  // biome-ignore lint/suspicious/noDoubleEquals: this is that operator
  "!=": (a, b) => a != b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
};

function checkedKey(key: unknown): string {
  const name = String(key);
  if (FORBIDDEN.test(name)) throw new Forbidden(`a binding cannot use "${name}"`);
  return name;
}

/** Every global is a property of the window, and the window is one step from any element. */
function checkedValue(value: unknown): unknown {
  const reaches =
    !!value && typeof value === "object" && ((value as Window).window === value || (value as Node).nodeType === 9);
  if (reaches) throw new Forbidden("a binding cannot reach the window or the document");
  return value;
}

function ownerOf(name: string, { context, node }: Where): Data {
  const data = context.$data;
  if (data != null && name in Object(data)) return data as Data;
  if (name in context) return context;
  const special = { $context: context, $element: node, undefined };
  if (name in special) return special;
  if (!(name in globalThis)) throw new ReferenceError(`the viewmodel has no "${name}"`);
  checkedValue((globalThis as Data)[name]);
  throw new TooRich();
}

/** What `?.` gives for the rest of its chain once it has met nothing. */
const NOTHING = Symbol();

function chained(node: jsep.CoreExpression): Compiled {
  if (node.type === "Identifier") {
    const name = checkedKey(node.name);
    return {
      read: (where) => checkedValue(ownerOf(name, where)[name]),
      locate: (where) => [ownerOf(name, where), name],
    };
  }
  if (node.type === "MemberExpression") {
    const object = chained(node.object as jsep.CoreExpression).read;
    const name = !node.computed && checkedKey(node.property.name);
    const key = name ? () => name : plain(node.property);
    const locate = (where: Where): [Data, string] => {
      const owner = object(where);
      return owner === NOTHING || (node.optional && owner == null)
        ? [{ "": NOTHING }, ""]
        : [owner as Data, checkedKey(key(where))];
    };
    const read: Evaluate = (where) => {
      const [owner, property] = locate(where);
      return checkedValue(owner[property]);
    };
    return { read, locate };
  }
  if (node.type !== "CallExpression") return { read: plain(node) };
  const { read, locate } = chained(node.callee as jsep.CoreExpression);
  const parameters = node.arguments.map(plain);
  return {
    read(where) {
      const [owner, key] = locate?.(where) ?? [];
      const callee = key === undefined ? read(where) : owner?.[key];
      if (callee === NOTHING) return callee;
      if (typeof callee !== "function") throw new TypeError(`"${key}" is not a function`);
      return checkedValue(
        callee.apply(
          owner,
          parameters.map((parameter) => parameter(where)),
        ),
      );
    },
  };
}

function binary({ operator, left, right }: jsep.BinaryExpression): Evaluate {
  const [a, b] = [plain(left), plain(right)];
  if (operator === "&&") return (where) => a(where) && b(where);
  if (operator === "||") return (where) => a(where) || b(where);
  if (operator === "??") return (where) => a(where) ?? b(where);
  const apply = BINARY[operator];
  if (!apply) throw new TooRich();
  return (where) => apply(a(where) as number, b(where) as number);
}

function object(properties: jsep.Expression[]): Evaluate {
  const entries = properties.map(({ type, key, value, computed }) => {
    if (type !== "Property") throw new TooRich();
    const { name, value: literal } = key as jsep.Expression;
    return [computed ? plain(key as jsep.Expression) : () => name ?? literal, plain(value as jsep.Expression)] as const;
  });
  return (where) => Object.fromEntries(entries.map(([key, value]) => [key(where), value(where)]));
}

function plain(expression: jsep.Expression | null): Evaluate {
  const node = expression as jsep.CoreExpression | null;
  switch (node?.type) {
    case "Literal":
      return () => node.value;
    case "Identifier":
    case "MemberExpression":
    case "CallExpression": {
      const { read } = chained(node);
      return (where) => {
        const value = read(where);
        return value === NOTHING ? undefined : value;
      };
    }
    case "UnaryExpression": {
      const argument = plain(node.argument);
      return (where) => UNARY[node.operator]?.(argument(where) as number, 0);
    }
    case "BinaryExpression":
      return binary(node);
    case "ConditionalExpression": {
      const [test, yes, no] = [plain(node.test), plain(node.consequent), plain(node.alternate)];
      return (where) => (test(where) ? yes(where) : no(where));
    }
    case "ArrayExpression": {
      const elements = node.elements.map(plain);
      return (where) => elements.map((element) => element(where));
    }
  }
  if (expression?.type === "ObjectExpression") return object(expression.properties as jsep.Expression[]);
  throw new TooRich();
}

/** Turns an expression into closures, with no `eval`. It throws `TooRich` or `Forbidden` and nothing else. */
export function compile(text: string): Compiled {
  try {
    // jsep would read these in another way than JavaScript does.
    if (/\+\+|--|\\[ux\d]/.test(text.replace(/'[^'\\]*'|"[^"\\]*"/g, ""))) throw new TooRich();
    const node = jsep(text) as jsep.CoreExpression;
    const assignable = node.type === "Identifier" || node.type === "MemberExpression";
    return { read: plain(node), locate: assignable ? chained(node).locate : undefined };
  } catch (error) {
    throw error instanceof Forbidden ? error : new TooRich();
  }
}
