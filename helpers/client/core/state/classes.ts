import { memo } from "../../../model/memo.js";
import type { Data } from "../../../model/shape.js";

/** Options for knockout-mapping: `copy`, `ignore`, and under a member's name `create` or `update`. */
export type Mapping = Readonly<Data>;

/** A viewmodel's class. It is given the record's values, and its fields are there before its constructor runs. */
export type ViewModelClass = (new (values: never) => object) & { readonly mapping?: Mapping };

const registered = new Map<string, ViewModelClass>();

/** `line_item` and `lineItem` both give `LineItem`. */
const className = memo((name) => name.replace(/(?:^|[_-])(.)/g, (_, first: string) => first.toUpperCase()));

/**
 * Names the class for a model's viewmodels, at the root or in rows.
 * @example
 * ko.form.register("questionnaire", class { preview() { console.log(this.title()); } });
 */
export function register(name: string, Class: ViewModelClass): void {
  registered.set(className(name), Class);
}

/** The browser's own `Comment`, `Text` and `Option` are no viewmodels. In jsdom they are not native, but are tagged. */
function isOwnClass(found: unknown): found is ViewModelClass {
  const prototype = typeof found === "function" && found.prototype;
  return !!prototype && !Object.hasOwn(prototype, Symbol.toStringTag) && !/\[native code\]\s*\}$/.test(String(found));
}

/** Own properties only: asking the window for one that it lacks makes it search the page for that id. */
export function findClass(name: string): ViewModelClass | undefined {
  const global = (name.includes(".") ? name : className(name))
    .split(".")
    .reduce<unknown>(
      (owner, part) => (Object.hasOwn(owner ?? {}, part) ? (owner as Data)[part] : undefined),
      globalThis,
    );
  return registered.get(className(name)) ?? (isOwnClass(global) ? global : undefined);
}

/** A class that the template names must exist. */
export function namedClass(name: string): ViewModelClass {
  const Class = findClass(name);
  if (Class) return Class;
  throw new Error(`knockform: there is no viewmodel class "${name}". Call ko.form.register("${name}", ${name}) first.`);
}

/** Makes an instance that inherits `seed`'s properties while its constructor runs, and owns them afterwards. */
export function construct(Class: ViewModelClass, values: Data, seed: object): Data {
  const own = Object.getOwnPropertyDescriptors(seed);
  // A class may give its own meaning to `save`.
  for (const name of ["save", "isValid", "errors"]) if (name in Class.prototype) delete own[name];
  function Seeded(): void {}
  Seeded.prototype = Object.create(Class.prototype, own);
  const instance: Data = Reflect.construct(Class, [values], Object.setPrototypeOf(Seeded, Class));
  for (const key of Reflect.ownKeys(own) as string[]) {
    if (Object.getOwnPropertyDescriptor(instance, key)?.value === undefined) {
      Object.defineProperty(instance, key, own[key] as PropertyDescriptor);
    }
  }
  return Object.setPrototypeOf(instance, Class.prototype);
}
