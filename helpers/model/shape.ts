/**
 * What a model is, as plain data. The server builds it from `defineModel` and the browser from the page's JSON,
 * so casts and rules are written once, against these interfaces.
 */

import type { StandardSchemaV1 } from "@standard-schema/spec";

export type Id = number | string;
export type Data = Record<string, unknown>;
export type Scalar = string | number | boolean | null;

/**
 * What the application passes as `context`. Annotate a callback's parameter, or extend this interface.
 * @example
 * declare module "knockform" { interface Context { user: User } }
 */
// biome-ignore lint/suspicious/noEmptyInterface: applications extend it
export interface Context {}

/** A function of the context. The method syntax lets a caller annotate the parameter with a narrower type. */
export type FromContext<T> = { call(context: Context): T }["call"];

/** A message, or its plural forms under `Intl.PluralRules` category names. */
export type Text = string | Readonly<Record<string, string>>;

/** One rule as declared. `check` is an inline function, which cannot be sent to the browser. */
export interface Rule {
  readonly name: string;
  readonly options: Readonly<Data>;
  readonly check?: unknown;
  /** In the browser: the options hold a RegExp or a Date in the form that `rules/options-json.ts` gives it. */
  readonly encoded?: boolean;
  /** In the browser: the types of the other fields that it reads. It is left to the server unless the page has them. */
  readonly types?: readonly string[];
}

interface Named {
  readonly name: string;
  readonly label?: string;
  readonly hint?: string;
  readonly rules: readonly Rule[];
  /** In the browser: the messages that the catalogue words differently for this member. */
  readonly messages?: Readonly<Record<string, Text>>;
}

interface Conditional {
  /** The member counts only while its row meets this. A name may start with `../` for each row above. */
  readonly when?: Readonly<Data>;
}

export interface Field extends Named, Conditional {
  readonly type: string;
  /** In the browser: the built-in type that serves while the page lacks this one, if that is not `string`. */
  readonly standIn?: string;
  /** In the browser: the type is an application's, and its text may differ between languages. */
  readonly localised?: boolean;
  /** The value is an array of `type`. */
  readonly list?: boolean;
  /** Rules for each element of a list. */
  readonly each?: readonly Rule[];
  readonly default?: unknown;
  readonly options?: unknown;
  /** The fields of the same row that `options` reads. */
  readonly dependsOn?: readonly string[];
  /** A `Lookup`. The browser learns only that there is one. */
  readonly lookup?: unknown;
  readonly control?: string;
  readonly trim?: boolean;
  readonly readOnly?: boolean;
  readonly createOnly?: boolean;
  readonly setOnce?: boolean;
  readonly virtual?: boolean;
  /** In the browser: a condition names this virtual field, so it follows a record that someone else has saved. */
  readonly decides?: boolean;
  /** Gives a virtual field's value from the stored record. */
  readonly initial?: (record: Data, context: Context) => unknown;
  /** Gives the value from the row's others. In the browser this and `normalize` are only `true`. */
  readonly compute?: (record: Data, context: Context) => unknown;
  /** Gives the value to check and store for one that a visitor changed. */
  readonly normalize?: (value: unknown, context: Context) => unknown;
  /** Added by a `confirmation` rule: posted and checked, but no part of `values`. */
  readonly implied?: boolean;
  /** Set by `fromJsonSchema`: the field holds an id that is data, which `values` has as `id`. */
  readonly isId?: boolean;
  /** Set by `fromJsonSchema`: `values` leaves the field out while it is null. */
  readonly omitsNull?: boolean;
  readonly precision?: number;
  readonly scale?: number;
  readonly currency?: string;
  readonly timeZone?: string;
  /** Gives `timeZone` for one form. `zones.ts` applies it. */
  readonly zoneFrom?: FromContext<string | null | undefined>;
}

export interface Association extends Named, Conditional {
  readonly many: boolean;
  readonly model: Shape;
  readonly allowDestroy?: boolean;
  readonly orderBy?: string;
  /** In the browser a function is `"server"`: a new row's errors are then left for the server to find. */
  readonly rejectIf?: "allBlank" | "server" | ((values: Data) => boolean);
  readonly replace?: boolean;
  readonly virtual?: boolean;
  /** The parent's table holds the row's id. */
  readonly belongsTo?: boolean;
}

export type Member = Field | Association;

export interface Shape extends Named {
  readonly fields: readonly Field[];
  readonly associations: readonly Association[];
}

/** One step of a form, with the names of its members. */
export interface Step {
  readonly name: string;
  readonly members: readonly string[];
}

/** A model with the parts that stay on the server. */
export interface ServerShape extends Shape {
  /** The names of the fields and associations, in the order declared. */
  readonly names: readonly string[];
  /** The property of a stored record that holds its version. */
  readonly version: string;
  readonly schema?: StandardSchemaV1;
  /** Fields that `pick` or `omit` dropped. What a whole-record rule or the schema says of them is ignored. */
  readonly leftOut: readonly string[];
  /** They count only where the model is a form's root. */
  readonly steps?: readonly Step[];
}

/** A built-in type or rule that the first release lacked has this before its name, which leaves the name to applications. */
export const BUILT_IN = "knockform.";

export function isAssociation(member: object): member is Association {
  return "many" in member;
}

export function membersOf(shape: Shape): Member[] {
  return [...shape.fields, ...shape.associations];
}

/** A function that derives a new model each time it is called makes a tree with no end of them. */
const MOST_SHAPES = 2000;

/** A model and every model below it, each once. */
export function shapesOf(root: Shape, modelOf = ({ model }: Association): Shape | undefined => model): Shape[] {
  const shapes = new Set([root]);
  for (const shape of shapes)
    if (shapes.size < MOST_SHAPES) for (const each of shape.associations) shapes.add(modelOf(each) ?? root);
  return [...shapes];
}

/** A member's rules, with those for each element if it is a list. */
export function rulesOf(member: Member): Rule[] {
  return [...member.rules, ...((!isAssociation(member) && member.each) || [])];
}

export function memberOf(shape: Shape, name: string): Member | undefined {
  const named = (member: Member): boolean => member.name === name;
  return shape.fields.find(named) ?? shape.associations.find(named);
}

/** The member that an error on `name` belongs to: `author` also finds `authorId` and `author_ids`. */
export function memberFor(shape: Shape, name: string): Member | undefined {
  return memberOf(shape, name) ?? shape.fields.find((field) => field.name.replace(/(_id|Id)s?$/, "") === name);
}

/** Whether a visitor may not change this field, given what is stored. */
export function isLocked(field: Field, persisted: boolean, stored: unknown): boolean {
  if (field.readOnly) return true;
  return persisted && !!(field.createOnly || (field.setOnce && toArray(stored).length && stored !== ""));
}

/** One value, none or several, as an array. */
export function toArray<T>(value: T | readonly T[] | null | undefined): readonly T[] {
  return value == null ? [] : Array.isArray(value) ? value : [value as T];
}
