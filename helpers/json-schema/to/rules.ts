import type { Association, Field, Model, Rule } from "../../index.js";
import { typeOf } from "../../model/types/type.js";
import { EMAIL } from "../patterns.js";
import { allOf, defined, isObject, type JsonSchema, several } from "../schema.js";
import { conditionSchema, type RuleTargets } from "./conditions.js";
import {
  blank,
  type Constraint,
  everyElement,
  filled,
  listed,
  negated,
  orBlank,
  type RuleTarget,
} from "./constraint.js";
import { orderPattern } from "./order.js";
import { toPattern } from "./regexp.js";
import { jsonValue } from "./types.js";

type Options = Rule["options"];

/** What a rule can ask about the members beside its own. */
interface Siblings {
  /** Whether a name is a member's, even one that is ignored. */
  isMember(name: unknown): boolean;
  targetsOf(model: Model<unknown>): RuleTargets;
}

/** Undefined means that JSON Schema cannot say it. */
type Translation = (target: RuleTarget, options: Options, around: Siblings) => Constraint | undefined;

/** Each option, the orders against its limit that satisfy it, and its keywords for a number. */
const COMPARISONS: readonly [string, number[], (limit: number) => JsonSchema][] = [
  ["greaterThan", [1], (exclusiveMinimum) => ({ exclusiveMinimum })],
  ["greaterThanOrEqualTo", [0, 1], (minimum) => ({ minimum })],
  ["equalTo", [0], (limit) => ({ const: limit })],
  ["lessThan", [-1], (exclusiveMaximum) => ({ exclusiveMaximum })],
  ["lessThanOrEqualTo", [-1, 0], (maximum) => ({ maximum })],
  ["otherThan", [-1, 1], (limit) => ({ not: { const: limit } })],
];

function isNumber({ type }: RuleTarget): boolean {
  return type === "integer" || type === "number";
}

function bounds(target: RuleTarget, options: Options): JsonSchema[] | undefined {
  const field = target.field as Field;
  const { number, takesDates, rounds } = typeOf(field);
  // A date or a time has one text, which sorts as it does. An instant can be written in any zone.
  if (!isNumber(target) && number !== "exact" && !(takesDates && !rounds)) return undefined;
  return COMPARISONS.flatMap(([option, signs, keywords]): JsonSchema[] => {
    const limit = options[option];
    if (limit == null) return [];
    if (isNumber(target)) return [keywords(Number(limit))];
    return [{ pattern: orderPattern(number === "exact", jsonValue(field, limit) as string, signs) }];
  });
}

const numericality: Translation = (target, options) => {
  const number = isNumber(target);
  if (!number && !(target.field && typeOf(target.field).number === "exact")) return undefined;
  const endsIn = (digit: string): JsonSchema => ({ pattern: `^[^.]*${digit}(?:\\.0+)?$` });
  const parts = bounds(target, options) ?? [];
  if ((options.onlyInteger || options.odd) && target.type !== "integer")
    parts.push(number ? { multipleOf: 1 } : endsIn("\\d"));
  if (options.even) parts.push(number ? { multipleOf: 2 } : endsIn("[02468]"));
  if (options.odd) parts.push(number ? { not: { multipleOf: 2 } } : endsIn("[13579]"));
  return { schema: allOf(parts), nil: false };
};

const length: Translation = ({ type }, options) => {
  if (type !== "string" && type !== "array") return undefined;
  const unit = type === "string" ? "Length" : "Items";
  const { minimum, maximum, is } = options;
  const range = (least: unknown, most: unknown): JsonSchema => defined({ [`min${unit}`]: least, [`max${unit}`]: most });
  return { schema: allOf([range(minimum, maximum), range(is, is)]), nil: !minimum && !is };
};

const format: Translation = ({ type }, options) => {
  const [wanted, unwanted] = [options.with, options.without] as (RegExp | undefined)[];
  const [pattern, other] = [wanted, unwanted].map((regexp) => regexp && toPattern(regexp));
  if (type !== "string" || (wanted && !pattern) || (unwanted && !other)) return undefined;
  const nil = (!wanted || "".search(wanted) >= 0) && !(unwanted && "".search(unwanted) >= 0);
  return { schema: defined({ pattern, not: other && { type, pattern: other } }), nil };
};

function choiceValues(choices: unknown): unknown[] {
  return (Array.isArray(choices) ? choices : Object.entries(choices as object)).flatMap((choice) => {
    if (!Array.isArray(choice)) return [isObject(choice) ? choice.value : choice];
    const [label, value = label, attributes] = choice;
    return Array.isArray(value) ? choiceValues(value) : attributes?.disabled ? [] : [value];
  });
}

/** Nothing chosen is always allowed, and for text that is "" as well as null. */
const offered: Translation = (target) => {
  const field = target.field as Field;
  if (typeof field.options === "function" || field.lookup) return undefined;
  const values = choiceValues(field.options).map((each) =>
    each === "" ? null : jsonValue({ ...field, list: false }, each),
  );
  const isText = !field.list && typeOf(field).verbatim;
  return listed(target, [...values, ...(isText ? [""] : []), null]);
};

const url: Translation = (target, { schemes = ["http", "https"] }) => {
  const names = (several(schemes) as string[]).map((scheme) => scheme.replace(/[.+]/g, "\\$&"));
  const pattern = toPattern(new RegExp(`^(?:${names.join("|")}):\\/\\/[^\\s/]\\S*$`, "i"));
  return orBlank(target, { schema: { pattern }, nil: true });
};

const comparison: Translation = (target, options, { isMember }) => {
  if (COMPARISONS.some(([option]) => isMember(options[option]))) return undefined;
  const parts = bounds(target, options);
  return parts && { schema: allOf(parts), nil: false };
};

const atLeastOne: Translation = ({ member }, { where }, { targetsOf }) => {
  const row = conditionSchema(targetsOf((member as Association).model as Model), where);
  return row && { schema: { contains: { type: "object", ...row } }, nil: false };
};

function ofElements(translate: Translation): Translation {
  return (target, options, around) => {
    const constraint = translate(target.element ?? target, options, around);
    return constraint && target.element ? everyElement(target.element, [constraint]) : constraint;
  };
}

/** The built-in rules that JSON Schema can express. */
export const TRANSLATIONS: ReadonlyMap<string, Translation> = new Map<string, Translation>(
  Object.entries({
    presence: filled,
    absence: blank,
    length,
    format,
    numericality,
    url,
    email: (target) => orBlank(target, { schema: { pattern: EMAIL }, nil: true }),
    offered: ofElements(offered),
    inclusion: ofElements((target, options) => listed(target, options.in as unknown[])),
    exclusion: ofElements((target, options) => negated(listed(target, options.in as unknown[]))),
    acceptance: (target, { accept, allowNil }) =>
      listed(target, [...several(accept ?? ["1", true]), ...(allowNil === false ? [] : [null])]),
    comparison,
    atLeastOne,
    // `guardsOf` adds the condition that another field of the group is filled in.
    allOrNone: filled,
  } satisfies Record<string, Translation>),
);
