import type { Id, Member } from "../shape.js";

declare const valueType: unique symbol;

/** A field or association that has no name yet. `V` is the type of its value in a valid form. */
export interface Definition<V = unknown> {
  /** Checks the options and makes the member. `defineModel` calls it, so that a mistake can name its field. */
  readonly declare: (model: string, name: string) => Member;
  readonly [valueType]?: readonly [V];
}

export type Definitions = Readonly<Record<string, Definition>>;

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
