import type { Data } from "../../../model/shape.js";
import { UnsupportedExpression } from "./tokens.js";

/** A Knockout binding context and the element that it is for. */
export interface BindingPlace {
  readonly context: Data;
  readonly node: Node;
}

/** The expression reaches for what no binding may have. */
export class Forbidden extends Error {}

export function checkedKey(key: unknown): string {
  const name = String(key);
  if (/^(constructor|prototype|__\w+__)$/.test(name)) throw new Forbidden(`a binding cannot use "${name}"`);
  return name;
}

/** Every global is a property of the window, and the window is one step from any element. */
export function checkedValue(value: unknown): unknown {
  const reaches =
    !!value && typeof value === "object" && ((value as Window).window === value || (value as Node).nodeType === 9);
  if (reaches) throw new Forbidden("a binding cannot reach the window or the document");
  return value;
}

/** The object that has a bare name, in Knockout's order. */
export function ownerOf(name: string, { context, node }: BindingPlace): Data {
  const owner = [context.$data, context, { $context: context, $element: node, undefined }].find(
    (each) => each != null && name in Object(each),
  );
  if (owner !== undefined) return owner as Data;
  const missing = `the viewmodel has no "${name}"`;
  if (!(name in globalThis)) throw new ReferenceError(missing);
  checkedValue((globalThis as Data)[name]);
  // An element's id is a global too, so this may well be a mistake.
  throw new UnsupportedExpression(`${missing}, and a global`);
}
