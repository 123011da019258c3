import type { Catalogue } from "./catalogue.js";
import { choicesOf, offeredValues } from "./choices.js";
import { describeMarks } from "./describe-marks.js";
import type { Description, ShapeJson } from "./description.js";
import { defaultOf } from "./form/read-fields.js";
import { COMPARISONS } from "./rules/number-rules.js";
import type { Association, Context, Data, Field, Rule, ServerShape, Shape, Text } from "./shape.js";
import { isWriteOnly } from "./types/cast.js";

const NUMBER = ["not_a_number", "too_large"];
const COMPARED = COMPARISONS.map(([, code]) => code);

/** The codes that each type and built-in rule can report. */
const CODES: Readonly<Record<string, readonly string[]>> = {
  string: ["null_character"],
  text: ["null_character"],
  password: ["null_character"],
  integer: [...NUMBER, "not_an_integer"],
  float: NUMBER,
  decimal: [...NUMBER, "too_many_decimals", "too_many_digits"],
  date: ["not_a_date", "impossible_date", "short_year"],
  time: ["not_a_time"],
  datetime: ["not_a_datetime", "impossible_date", "short_year", "skipped_time"],
  presence: ["blank"],
  absence: ["present"],
  acceptance: ["accepted"],
  confirms: ["confirmation"],
  allOrNone: ["blank"],
  length: ["too_short", "too_long", "wrong_length"],
  count: ["too_few", "too_many", "wrong_count"],
  numericality: [...NUMBER, "not_an_integer", "odd", "even", ...COMPARED],
  comparison: ["blank", ...COMPARED],
  offered: ["inclusion"],
  email: ["not_an_email"],
  url: ["not_a_url"],
  size: ["file_too_large", "file_too_small"],
  accept: ["file_type"],
  distinct: ["taken"],
  atLeastOne: ["at_least_one"],
};

/** The phrases that the script and its extras show. */
const PHRASES = [
  "format row in_row row_action added removed restored moved summary saved yes no empty uploading remove_file",
  "offline signed_out not_saved merged clash clash_title they_removed they_changed keep_yours use_theirs",
  "unsaved saving unsaved_invalid retrying edit pick_color suggestions suggestions_failed reorder reorder_hint",
  "saved_earlier row_skipped file_again file_unreadable",
  "has_errors draft_restored draft_discard language_failed deleted_meanwhile not_loaded not_deleted",
].flatMap((keys) => keys.split(" "));

/** The browser knows no rule of this name, so it asks the form's route. */
const SERVER_RULE: Rule = { name: "server", options: {} };

function ruleJson({ name, options, check }: Rule): Rule {
  if (check || Object.values(options).some((value) => typeof value === "function")) return SERVER_RULE;
  const travelling = Object.entries(options).map(([key, value]) =>
    value instanceof RegExp ? [key, { source: value.source, flags: value.flags }] : [key, value],
  );
  return { name, options: Object.fromEntries(travelling) };
}

/** A model and every model below it, each once. */
export function shapesOf(root: Shape): Shape[] {
  const shapes = new Set([root]);
  for (const shape of shapes) for (const { model } of shape.associations) shapes.add(model);
  return [...shapes];
}

function build(root: Shape, catalogue: Catalogue): Description {
  const shapes = shapesOf(root);
  const messages: Record<string, Text> = {};
  /** Puts the general wording of a member's codes in `messages`, and gives what is worded for it alone. */
  const wording = (
    shape: Shape,
    name: string,
    kinds: string[],
    rules: readonly Rule[],
    counts = false,
  ): Record<string, Text> | undefined => {
    const named = rules.flatMap(({ options }) => [
      options.message,
      options.tooShort,
      options.tooLong,
      options.wrongLength,
    ]);
    const ruleKinds = rules.map((rule) => (counts && rule.name === "length" ? "count" : rule.name));
    const codes = [...kinds, ...ruleKinds].flatMap((kind) => CODES[kind] ?? kind);
    const own: Record<string, Text> = {};
    for (const code of ["invalid", ...codes, ...named.filter((each) => typeof each === "string")]) {
      const [general, special] = [catalogue.message(code), catalogue.message(code, shape, name)];
      if (general) messages[code] = general;
      if (special && special !== general) own[code] = special;
    }
    return Object.keys(own).length ? own : undefined;
  };
  const fieldJson = (shape: Shape, field: Field): Field => {
    const { default: _default, hint: _hint, control: _control, options, rules, each, ...settings } = field;
    const general = wording(shape, field.name, [field.type], each ?? []);
    const own = wording(shape, field.name, [], rules, field.list);
    // A list that depends on the request is the server's to enforce. Its control offers nothing else anyway.
    const fixed = options && typeof options !== "function";
    return {
      ...settings,
      label: catalogue.label(shape, field),
      options: fixed ? offeredValues(field, choicesOf(field, {})) : options && true,
      rules: rules.filter((rule) => fixed || rule.name !== "offered").map(ruleJson),
      each: each?.map(ruleJson),
      messages: (general ?? own) && { ...general, ...own },
    };
  };
  const associationJson = (shape: Shape, association: Association): ShapeJson["associations"][number] => {
    const { name, many, allowDestroy, rejectIf, orderBy, rules, model } = association;
    return {
      name,
      many,
      allowDestroy,
      orderBy: model.fields.some((field) => field.name === orderBy) ? orderBy : undefined,
      label: catalogue.label(shape, association),
      rejectIf: typeof rejectIf === "function" ? "server" : rejectIf,
      model: shapes.indexOf(model),
      rules: rules.map(ruleJson),
      messages: wording(shape, name, ["unknown_row", "unknown_removal"], rules, true),
    };
  };
  const models = shapes.map((shape) => ({
    name: shape.name,
    label: catalogue.modelLabel(shape),
    fields: shape.fields.map((field) => fieldJson(shape, field)),
    associations: shape.associations.map((association) => associationJson(shape, association)),
    rules: [...shape.rules.map(ruleJson), ...((shape as ServerShape).schema ? [SERVER_RULE] : [])],
    messages: wording(shape, "base", [], shape.rules),
  }));
  const phrases = Object.fromEntries(PHRASES.map((key) => [key, catalogue.phrase(key) as Text]));
  const { locale } = catalogue;
  const marks = describeMarks(
    shapes.flatMap(({ fields }) => fields),
    locale,
  );
  return { locale, marks, models, messages, phrases };
}

const described = new WeakMap<Catalogue, WeakMap<Shape, Description>>();

/** What the browser needs to know of a model. It is worked out once for each language. */
export function describe(root: Shape, catalogue: Catalogue): Description {
  const byShape = described.get(catalogue) ?? new WeakMap<Shape, Description>();
  const description = byShape.get(root) ?? build(root, catalogue);
  described.set(catalogue, byShape.set(root, description));
  return description;
}

/** The values of a new row of each described model, for one request. */
export function describeDefaults(root: Shape, context: Context): Data[] {
  return shapesOf(root).map(({ fields }) => {
    const given = fields.filter((field) => field.default !== undefined && !isWriteOnly(field));
    return Object.fromEntries(given.map((field) => [field.name, defaultOf(field, context)]));
  });
}
