import type { Choices } from "../choices.js";
import type { Unchecked } from "../form/form.js";
import type { Lookup } from "../lookup.js";
import type { Check } from "../rules/rule.js";
import type { Context, Data, FromContext, Rule, Scalar } from "../shape.js";

/** `{ otherField: value }` also runs in the browser. A function makes the rule a server rule. */
export type Condition =
  Readonly<Record<string, Scalar | readonly Scalar[]>> | { holds(record: Data, context: Context): unknown }["holds"];

/** When a rule runs. On a field, these apply to each of its rules. */
export interface Conditions {
  readonly allowNil?: boolean;
  readonly allowBlank?: boolean;
  readonly if?: Condition;
  readonly unless?: Condition;
  readonly on?: "create" | "update";
}

export interface RuleOptions extends Conditions {
  /** Wording, or a key under `errors.messages`. */
  readonly message?: string;
}

/** An inline function, a rule from `defineRule`, or several of them. */
export type Validate<Value = unknown, Row = Data> =
  Check<Value, Data, Row> | Rule | readonly (Check<Value, Data, Row> | Rule)[];

type Range = readonly [least: number, most: number];

interface Comparisons<Limit> extends RuleOptions {
  readonly greaterThan?: Limit;
  readonly greaterThanOrEqualTo?: Limit;
  readonly equalTo?: Limit;
  readonly lessThan?: Limit;
  readonly lessThanOrEqualTo?: Limit;
  readonly otherThan?: Limit;
}

interface Numericality extends Comparisons<number | string> {
  readonly in?: Range;
  readonly onlyInteger?: boolean;
  readonly odd?: boolean;
  readonly even?: boolean;
}

interface Length extends RuleOptions {
  readonly minimum?: number;
  readonly maximum?: number;
  readonly is?: number;
  readonly in?: Range;
  readonly within?: Range;
  readonly tooShort?: string;
  readonly tooLong?: string;
  readonly wrongLength?: string;
}

type Switch<Options = unknown> = boolean | (RuleOptions & Options);
type Names = string | readonly string[];
type Listed =
  readonly Scalar[] | (RuleOptions & { readonly in?: readonly Scalar[]; readonly within?: readonly Scalar[] });

/**
 * Extend this to use a rule from `defineRule` as an option.
 * @example
 * declare module "knockform" { interface CustomRules { slug?: boolean } }
 */
// biome-ignore lint/suspicious/noEmptyInterface: applications extend it
export interface CustomRules {}

/** The type of an option whose name an application may have given to a rule of its own, which then keeps it. */
export type UnlessRule<Name, Option> = Name extends keyof CustomRules ? CustomRules[Name] : Option;

interface MemberOptions extends Conditions, CustomRules {
  /** The member is shown, checked and kept only while this holds. `"../kind"` names a field of the parent. */
  readonly when?: UnlessRule<"when", Readonly<Record<string, Scalar | readonly Scalar[]>>>;
  readonly label?: string;
  readonly hint?: string;
  readonly presence?: Switch;
  readonly absence?: Switch;
  readonly length?: Length;
}

/** With `dependsOn`, a function that has no choices for a value may give nothing. */
type Offered = Choices | null | undefined;

/**
 * A field is declared apart from its model, so the types of the fields that it depends on are not known. As `never`,
 * they can be passed to a function whatever it takes.
 */
type RowValues<DependsOn extends string> = Data & { readonly [Name in DependsOn]: never };

/** A decimal is a string, but may be computed as a number. */
type Computed<V> = V | (V extends string ? number : never) | null | undefined;

/** What `field.string` and the other types take. */
export interface FieldOptions<V = unknown, DependsOn extends string = never> extends MemberOptions {
  readonly default?: V | null | FromContext<V | null>;
  /** The only values that are accepted. They fill the field's select. */
  readonly options?:
    | Choices
    | { list(context: Context, values: RowValues<DependsOn>): Offered | PromiseLike<Offered> }["list"];
  /** The fields of the same row that the `options` function reads. The choices follow them as they change. */
  readonly dependsOn?: UnlessRule<"dependsOn", readonly string[]>;
  /** Makes the field a reference to one of many records, which a visitor searches for. On a list, to several. */
  readonly lookup?: UnlessRule<"lookup", Lookup<V extends readonly (infer Id)[] ? Id : NonNullable<V>>>;
  /** The control that `f.input` renders, as its `as` option names it. */
  readonly control?: string;
  /** Drops surrounding spaces from text. It is on for a field with an `email` or `url` rule. */
  readonly trim?: boolean;
  readonly readOnly?: boolean;
  readonly createOnly?: boolean;
  /** Can be changed only while the stored value is blank. */
  readonly setOnce?: boolean;
  /** In `values`, but not in `changes`, and not stored. */
  readonly virtual?: boolean;
  /** Fills a virtual field from the stored record. A new record has the `default`. */
  readonly initial?: UnlessRule<"initial", { fill(record: Data, context: Context): V | null | undefined }["fill"]>;
  /** Gives the value from the row's others, after those of its rows. Input for the field is ignored. */
  readonly compute?: UnlessRule<"compute", { compute(record: Data, context: Context): Computed<V> }["compute"]>;
  /** Turns a changed value into the one that is checked and stored. It is not called for null. */
  readonly normalize?: UnlessRule<
    "normalize",
    { normalize(value: V, context: Context): V | null | undefined }["normalize"]
  >;
  readonly acceptance?: Switch<{ readonly accept?: Scalar | readonly Scalar[] }>;
  readonly confirmation?: Switch<{ readonly caseSensitive?: boolean }>;
  readonly numericality?: boolean | Numericality;
  readonly format?: RegExp | (RuleOptions & { readonly with?: RegExp; readonly without?: RegExp });
  readonly inclusion?: Listed;
  readonly exclusion?: Listed;
  /** Each limit is another field's name, or a value. */
  readonly comparison?: Comparisons<Scalar>;
  readonly email?: Switch;
  readonly url?: Switch<{ readonly schemes?: readonly string[] }>;
  readonly uniqueness?: Switch<{ readonly scope?: Names; readonly caseSensitive?: boolean }>;
  readonly validate?: Validate<V | null>;
}

export interface FileRules {
  /** Bytes. A number is the maximum. */
  readonly size?: number | (RuleOptions & { readonly minimum?: number; readonly maximum?: number });
  /** What the `accept` attribute takes: `"image/*"`, `".pdf"`. */
  readonly accept?: Names | (RuleOptions & { readonly in: Names });
}

/** What `hasOne` and `belongsTo` take. */
export interface HasOneOptions<Row = Data> extends Omit<MemberOptions, "length"> {
  /** A stored row may be removed. */
  readonly allowDestroy?: boolean;
  /** In `values`, but not in `changes`, and not stored. */
  readonly virtual?: boolean;
  /** Skips a new row: one in which nothing was typed, or one for which the function is true. */
  readonly rejectIf?: "allBlank" | { rejects(row: Unchecked<Row>): boolean }["rejects"];
  /** Accepted for Rails' sake. A row without an id always updates the stored one. */
  readonly updateOnly?: boolean;
  readonly validate?: Validate<Unchecked<Row> | null>;
}

/** What `hasMany` takes. */
export interface HasManyOptions<Row = Data> extends Omit<HasOneOptions<Row>, "updateOnly" | "validate"> {
  /** The column that keeps the rows' order. */
  readonly orderBy?: string;
  /** A JSON array is the whole list, so stored rows that it leaves out are removed. */
  readonly replace?: boolean;
  /** The least and most live rows. */
  readonly length?: Length;
  /** Short for `length: { maximum }`. */
  readonly limit?: number;
  /** Fields whose values no two rows may share. */
  readonly distinct?: Names | (RuleOptions & { readonly by: Names; readonly caseSensitive?: boolean });
  readonly atLeastOne?: RuleOptions & { readonly where: Readonly<Record<string, Scalar | readonly Scalar[]>> };
  readonly validate?: Validate<Unchecked<Row>[]>;
}
