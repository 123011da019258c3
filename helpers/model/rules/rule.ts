import type { OptionChecks } from "../definition/option-checks.js";
import { ON_SERVER } from "../on-server.js";
import type { Problem } from "../problem.js";
import { BUILT_IN, type Context, type Data, type Field, type Member, type Rule, type Shape } from "../shape.js";
import * as builtIn from "./built-in.js";
import { ruleTypes } from "./define.js";

/** The record and member under check, as either side holds them. */
export interface Subject<Row = Data, On = Member | undefined> {
  readonly shape: Shape;
  /** The field or association. A whole-record rule has none. */
  readonly member: On;
  /** The typed values of the record or row that is being checked. */
  readonly record: Row;
  /** The `context` given to `parse`. It is empty in the browser. */
  readonly context: Context;
  readonly locale: string;
  readonly persisted: boolean;
  /** What was typed or posted, if anything. */
  readonly raw?: unknown;
  /** The member's stored value. */
  readonly stored?: unknown;
  /** The values that the field's `options` allow. */
  readonly offered?: ReadonlySet<string>;
  /** Asks the store whether another record has these values. Only the server can. */
  readonly isTaken?: (where: Data, caseSensitive: boolean) => Promise<boolean>;
}

/** What a rule is told besides the value. */
export interface RuleInput<Options = Data, Row = Data, On = Member | undefined> extends Subject<Row, On> {
  /** The rule's options as declared. */
  readonly options: Options;
}

/**
 * Nothing or true passes. False gives the rule's message, and a string is a message or a catalogue key.
 * A whole-record rule may also give messages by field: `{ endsOn: "is before the start" }`.
 */
export type Verdict =
  string | boolean | null | undefined | Readonly<Record<string, string | undefined>> | Problem | readonly Problem[];

/** The method syntax lets a caller annotate the parameters with narrower types. */
export type Check<Value = unknown, Options = Data, Row = Data, On = Member | undefined> = {
  check(value: Value, input: RuleInput<Options, Row, On>): Verdict | Promise<Verdict>;
}["check"];

/** `value` is any field but a file or a list. `text` is one that keeps its text as typed and is no secret. */
export type MemberKind = "value" | "text" | "file" | "list" | "hasOne" | "hasMany";

/** What other code needs to know of a rule. */
export interface RuleTraits<Options = Data, On = Member | undefined> {
  /** The rule can judge a control's text, so it also runs on a field whose type the browser does not know. */
  readonly judgesText?: boolean;
  /** The rule takes an unticked box for an answer, so that box turns a stored null into false. */
  readonly judgesUnticked?: boolean;
  /** The rule reads `raw`, so the browser reads the controls of its row before a save, even if nobody touched them. */
  readonly judgesInput?: boolean;
  /** On a collection, the rule looks into the rows, so a change in one row can give another an error. */
  readonly judgesRows?: boolean;
  /** The rule reports text that is too long, so the browser must not cut that text. */
  readonly judgesLength?: boolean;
  /** The rule's `message` also words input that did not parse. */
  readonly wordsParseErrors?: boolean;
  /**
   * A secret that is left blank on a stored record is not checked, unless one of its rules answers true here and
   * none answers false.
   */
  asksForSecret?(options: Options & Data, record: Data): boolean | undefined;

  // Only the server reads the rest.

  /** The members that take it as an option. The default is all. */
  readonly members?: readonly MemberKind[];
  /** The options that it takes besides those of every rule. Without this it takes any. */
  readonly options?: OptionChecks;
  /** At least one of these options must be given. */
  readonly needs?: readonly string[];
  /** The option that a bare value stands for. */
  readonly shorthand?: string;
  /** The options that `in: [least, most]` stands for. */
  readonly range?: readonly [string, string];
  /** Says what is wrong with options that do not fit together: `"has a minimum above its maximum"`. */
  checkOptions?(options: Options): string | false | undefined;
  /** The other members of the record that it reads. An application's rule without this may read any. */
  reads?(options: Options, member: On): readonly string[];
  /** The fields that it reads in a collection's rows. */
  readsInRows?(options: Options): readonly string[];
  /** The keys of the messages that it can give. Without this list the browser is sent every message. */
  readonly codes?: readonly string[] | { list(options: Options, member: On): readonly unknown[] }["list"];
  /** The HTML attributes that it implies. `control` is the input's type, or the element's name. */
  attributes?(options: Options & Data, field: Field, control: string): Data | undefined;
  /**
   * The options that the browser gets, which by default are all. With undefined the browser asks the server as the
   * visitor types, and with false it learns nothing of the rule until a save.
   */
  toBrowser?(options: Options & Data, member: On): Data | false | undefined;
  /** The control that it suggests for a plain string, such as `"email"`. */
  readonly control?: string;
  /** The rule turns on its field's `trim`. */
  readonly trims?: boolean;
  /** The only values that it accepts, which a select or radio buttons can offer. */
  choices?(options: Options): readonly unknown[];
  /** The numbers of bytes that its messages name. */
  sizes?(options: Options): readonly (number | undefined)[];
  /** The rule reports what a unique index refuses. */
  readonly unique?: boolean;
  /** The rule refuses every blank, unless it is given a condition. */
  readonly requires?: boolean;
}

export interface RuleType extends RuleTraits {
  /** The browser has none for a rule that the page did not register. */
  readonly check?: Check;
  builtIn?: boolean;
}

// The browser script has no other rules as it loads, so it needs no list of these.
for (const name of ON_SERVER ? Object.keys(builtIn) : ruleTypes.keys())
  Object.assign(ruleTypes.get(name) ?? ruleTypes.get(BUILT_IN + name) ?? {}, { builtIn: true });

const UNKNOWN: RuleType = {};

/** The definition behind a declared rule. An inline function has an empty one. */
export function ruleOf({ name, check }: Rule): RuleType {
  return (!check && ruleTypes.get(name)) || UNKNOWN;
}
