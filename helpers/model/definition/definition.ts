import type { Id, Member } from "../shape.js";
import type { UnlessRule } from "./options.js";

declare const valueType: unique symbol;

declare const namesRead: unique symbol;

/**
 * A field or association that has no name yet. `V` is the type of its value in a valid form, and `Reads` has the names
 * in its `when` and `dependsOn`.
 */
export interface Definition<V = unknown, Reads extends string = string> {
  /** Checks the options and makes the member. `defineModel` calls it, so that a mistake can name its field. */
  readonly declare: (model: string, name: string) => Member;
  readonly [valueType]?: readonly [V];
  /** The method syntax lets `string`, which says nothing of the names, fit every model. */
  readonly [namesRead]?: { reads(name: Reads): void };
}

export type Definitions = Readonly<Record<string, Definition>>;

/** The options that name other members. */
export interface References<Names extends string> {
  readonly when?: UnlessRule<"when", { readonly [Name in Names]?: unknown }>;
}

export interface FieldReferences<When extends string, DependsOn extends string> extends References<When> {
  readonly dependsOn?: UnlessRule<"dependsOn", readonly DependsOn[]>;
}

/** The names that were inferred, of which there are none where an option is absent. */
export type Known<Names extends string> = string extends Names ? never : Names;

/** Definitions that name only these members. A name in a row above is checked where the model is nested. */
export type Naming<Names> = Readonly<
  Record<string, Definition<unknown, (Names & string) | `${Names & string}_confirmation` | `../${string}`>>
>;

/** Stands for the model that is being defined, in a tree. */
export interface Self {
  readonly [valueType]: "self";
}

type ValueOf<D> = D extends Definition<infer V> ? V : never;
type Flat<T> = { [K in keyof T]: T[K] } & {};
type OptionalKeys<F> = { [K in keyof F]: undefined extends ValueOf<F[K]> ? K : never }[keyof F];

/** The values of a valid form with these fields. */
export type ValuesOf<F> = Flat<
  { id?: Id } & {
    -readonly [K in Exclude<keyof F, OptionalKeys<F>>]: ValueOf<F[K]> extends Self[]
      ? ValuesOf<F>[]
      : [ValueOf<F[K]>] extends [Self | null]
        ? ValuesOf<F> | null
        : ValueOf<F[K]>;
  } & { -readonly [K in OptionalKeys<F>]?: ValueOf<F[K]> }
>;

/** `presence: true` with no condition is what keeps a value from being null. */
export interface Present {
  readonly presence: true;
  readonly allowNil?: false;
  readonly allowBlank?: false;
  readonly if?: undefined;
  readonly unless?: undefined;
  readonly on?: undefined;
  readonly when?: undefined;
}
