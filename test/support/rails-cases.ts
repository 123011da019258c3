/**
 * Rails' recorded cases, each with its model and with what knockform must answer. That is Rails' answer, except
 * for a case marked `quirk` or `surprising`, which has its own in the tables here.
 */

import { readFileSync } from "node:fs";
import { defineModel, field, hasMany, hasOne, type Model } from "knockform";

function recorded(name) {
  return JSON.parse(readFileSync(new URL(`../fixtures/rails/${name}.json`, import.meta.url), "utf8"));
}

/** Only a marked case may differ from Rails, and every marked case must state its answer. */
function answer(each, sane) {
  const marked = !!(each.quirk || each.surprising);
  if (marked !== each.id in sane) throw new Error(`${each.id} must have its own answer if, and only if, it is marked.`);
  return marked ? sane[each.id] : undefined;
}

function modelOf(name, type, rules = {}): Model {
  const format = Object.entries(rules.format ?? {}).map(([key, value]) =>
    key.startsWith("with") ? [key, new RegExp(value)] : [key, value],
  );
  const options = rules.format ? { ...rules, format: Object.fromEntries(format) } : rules;
  return defineModel("record", { [name]: field[type](options) });
}

const NOT_A_NUMBER = ["is not a number"];
const NOT_AN_INTEGER = ["must be an integer"];
const TOO_LARGE = ["is too large to store exactly"];
const IMPOSSIBLE = ["is not a day in the calendar"];

const SANE_MESSAGES = {
  "presence-integer-word": NOT_A_NUMBER,
  "presence-date-impossible": IMPOSSIBLE,
  "length-max-crlf": [],
  "numericality-padded-hex": NOT_A_NUMBER,
  "numericality-trailing-dot": NOT_A_NUMBER,
  "numericality-underscore": NOT_A_NUMBER,
  "numericality-overflow": TOO_LARGE,
  "numericality-integer-column-fraction": NOT_AN_INTEGER,
  "numericality-integer-column-exponent": NOT_AN_INTEGER,
  "numericality-only-integer-padded": [],
  "numericality-only-integer-huge": TOO_LARGE,
  "numericality-lt-many-digits": [],
  "numericality-even-fraction": ["must be even"],
  "inclusion-integer-word": NOT_A_NUMBER,
  "confirmation-any-case-accents": [],
  "confirmation-integer": [],
  "names-homePort": ["can't be blank"],
};

export interface RuleCase {
  id: string;
  /** Named `record`, with one field and perhaps its confirmation. */
  model: Model;
  /** By field name. Text is as typed; anything else comes as JSON. */
  input: Record<string, unknown>;
  /** The field that the messages belong to. */
  path: string;
  messages: string[];
  fullMessages: string[];
}

export const ruleCases: RuleCase[] = recorded("validations").map((each) => {
  const { id, type, attribute = "value", rules, input, other } = each;
  const sane = answer(each, SANE_MESSAGES);
  const label = attribute === "homePort" ? "Home port" : "Value";
  return {
    id,
    model: modelOf(attribute, type, rules),
    input: { [attribute]: input, ...other },
    path: rules.confirmation ? `${attribute}_confirmation` : attribute,
    ...(sane ? { messages: sane, fullMessages: sane.map((message) => `${label} ${message}`) } : each.expect),
  };
});

const SANE_CASTS = {
  "boolean-capital-false": { value: false },
  "integer-word": { messages: NOT_A_NUMBER },
  "integer-fraction": { messages: NOT_AN_INTEGER },
  "integer-exponent": { messages: NOT_AN_INTEGER },
  "decimal-comma": { messages: NOT_A_NUMBER },
  "date-impossible": { messages: IMPOSSIBLE },
  "date-slashes": { value: "2024-03-04" },
};

export interface CastCase {
  id: string;
  /** Named `record`, with one field named `value`. */
  model: Model;
  input: string;
  /** A decimal is its exact string. */
  value: unknown;
  messages: string[];
}

export const castCases: CastCase[] = recorded("casts").map((each) => {
  const { id, type, input, expect } = each;
  const rails = { value: type === "decimal" && expect !== null ? String(expect) : expect };
  return {
    id,
    model: modelOf("value", type),
    input,
    value: null,
    messages: [],
    ...(answer(each, SANE_CASTS) ?? rails),
  };
});

const SANE_PARAMS = {
  "array-of-objects-checkbox": { stops: [{ town: "Oban", paid: "0" }, { paid: "1", town: "Mull" }, { paid: "0" }] },
  "mistake-object-then-scalar": { error: true },
  "mistake-unclosed-bracket": { trip: { "[name": "Isles" } },
  "mistake-bare-semicolon": { notes: "rain;wind" },
};

/** `expect` is `{ error: true }` for a malformed query. */
export const paramCases: { id: string; query: string; expect: object }[] = recorded("params").map((each) => ({
  id: each.id,
  query: each.query,
  expect: answer(each, SANE_PARAMS) ?? each.expect,
}));

const UNKNOWN = ["is not part of this record any more. Save again to add it as new, or remove it"];
const question = (text) => ({ id: null, text, position: null, choices: [] });

/** Each gives the outcome from the tree that was stored. */
const SANE_NESTED = {
  "destroy-flag-no": (before) => ({ saved: before }),
  "destroy-not-allowed-new-row": (before) => ({ saved: before }),
  "blank-row-with-blank-choice": (before) => ({ saved: before }),
  "limit-ignores-stored-rows": () => ({ errors: { questions: ["must have at most 2 entries"] } }),
  "limit-counts-discarded-rows": (before) => ({ saved: { ...before, questions: [question("A")] } }),
  "cover-replaced-without-id": (before) => ({ saved: { ...before, cover: { id: 31, caption: "Evening" } } }),
  "cover-update-only-foreign-id": () => ({ errors: { "cover.base": UNKNOWN } }),
};

const ERRORS_FOR_RAISES = {
  "foreign-destroy": { questions: ["does not have the entry that was to be removed"] },
  "foreign-sibling-choice": { "questions[0].choices[0].base": UNKNOWN },
  "foreign-unknown-id": { "questions[0].base": UNKNOWN },
  "foreign-cover": { "cover.base": UNKNOWN },
  "limit-exceeded": { questions: ["must have at most 2 entries"] },
  "limit-choices": { "questions[0].choices": ["must have at most 1 entry"] },
};

function questionnaire(options): Model {
  const required = field.string({ presence: true });
  const choices = hasMany(defineModel("choice", { label: required }), options.choices);
  const Question = defineModel("question", { text: required, position: field.integer(), choices });
  return defineModel("questionnaire", {
    title: required,
    questions: hasMany(Question, options.questions),
    cover: hasOne(defineModel("cover", { caption: required }), options.cover),
  });
}

export interface NestedCase {
  id: string;
  model: Model;
  before: object | null;
  query: string;
  /** `saved` has its rows in id order, and new ones last with a null id. */
  expect: { saved: object } | { errors: Record<string, string[]> };
}

export const nestedCases: NestedCase[] = recorded("nested").map((each) => {
  const { id, options, before, query, expect } = each;
  const rails = expect.raises ? { errors: ERRORS_FOR_RAISES[id] } : expect;
  return { id, model: questionnaire(options), before, query, expect: answer(each, SANE_NESTED)?.(before) ?? rails };
});
