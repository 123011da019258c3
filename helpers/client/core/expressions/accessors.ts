import ko from "knockout";
import { memo } from "../../../model/memo.js";
import type { Data } from "../../../model/shape.js";
import { type BindingPlace, type Compiled, compile } from "./compile.js";
import { UnsupportedExpression } from "./tokens.js";

/** One `key: expression` of a binding string. */
export interface Binding {
  readonly key: string;
  readonly text: string;
  readonly compiled: Compiled | undefined;
}

export type Accessors = Record<string, () => unknown>;

const stock = new ko.bindingProvider() as unknown as {
  getBindingsString(node: Node): string | null;
  parseBindingsString(text: string, context: Data, node: Node): Data;
};

function failure(text: string, reason: string, cause?: unknown): Error {
  return new Error(`knockform: cannot read the binding "${text}": ${reason}.`, { cause });
}

function compiled(text: string): Compiled | undefined {
  try {
    return compile(text);
  } catch (error) {
    if (error instanceof UnsupportedExpression) return undefined;
    throw failure(text, (error as Error).message);
  }
}

/** Each distinct string is parsed once, however many rows have it. */
const parse = memo((text): Binding[] => {
  const bindings: Binding[] = [];
  const add = (key: string, given: string | undefined): void => {
    const { preprocess } = ko.getBindingHandler(key) ?? {};
    const value = preprocess ? preprocess(given, key, add as never) : (given ?? "undefined");
    if (value) bindings.push({ key, text: value, compiled: compiled(value) });
  };
  for (const pair of ko.expressionRewriting.parseObjectLiteral(text)) {
    const { key, value, unknown } = pair as Record<string, string>;
    add((key ?? unknown) as string, value);
  }
  return bindings;
});

export function bindingsOf(node: Node): Binding[] {
  return parse(stock.getBindingsString(node) ?? "");
}

/** Runs what needs Knockout's parser, and says what to do where the page's policy forbids that. */
export function withEval<T>(text: string, run: () => T, what = "it"): T {
  try {
    return run();
  } catch (error) {
    if ((error as Error).name !== "EvalError") throw error;
    const advice = `${what} needs eval, which the Content Security Policy forbids. Move the logic into a method of the viewmodel`;
    throw failure(text, advice, error);
  }
}

function evaluate({ text, compiled }: Binding, where: BindingPlace): unknown {
  let what: string | undefined;
  try {
    if (compiled) return compiled.read(where);
  } catch (error) {
    if (!(error instanceof UnsupportedExpression)) throw failure(text, (error as Error).message, error);
    what = error.message;
  }
  return withEval(text, () => stock.parseBindingsString(`$value: ${text}`, where.context, where.node).$value, what);
}

/** Bindings in the form that a provider gives them, with writers for two-way bindings on plain properties. */
export function toAccessors(bindings: readonly Binding[], where: BindingPlace): Accessors {
  const accessors: Accessors = {};
  const writers: Record<string, (value: unknown) => void> = {};
  for (const binding of bindings) {
    const { key, compiled } = binding;
    accessors[key] = () => evaluate(binding, where);
    const twoWay = (ko.expressionRewriting as unknown as { _twoWayBindings: Data })._twoWayBindings[key];
    const locate = twoWay ? compiled?.locate : undefined;
    if (!locate) continue;
    writers[typeof twoWay === "string" ? twoWay : key] = (value) => {
      const [owner, name] = locate(where);
      owner[name] = value;
    };
    accessors._ko_property_writers = () => writers;
  }
  return accessors;
}
