import type { Catalogue } from "../catalogue.js";
import { checkedChoices, offeredValues } from "../choices.js";
import { membersNamed } from "../definition/when.js";
import type { Description, ShapeJson } from "../description.js";
import { defaultOf } from "../form/reading/read-fields.js";
import {
  type Association,
  type Context,
  type Data,
  type Field,
  type Member,
  type ServerShape,
  type Shape,
  shapesOf,
  type Text,
} from "../shape.js";
import { isWriteOnly, withoutBigints } from "../types/cast.js";
import { builtInTypes } from "../types/define.js";
import type { Marks } from "../types/marks.js";
import { typeOf } from "../types/type.js";
import { needsText, withValueTexts } from "../value-texts.js";
import { describeMarks } from "./marks.js";
import { codesOf, describeRules, SERVER_RULE } from "./rules.js";
import { describeWhen } from "./when.js";

/** The phrases that the script and its extras show. */
const PHRASES = [
  "format row in_row row_action added removed restored moved summary saved yes no empty uploading remove_file",
  "offline signed_out not_saved merged clash clash_title they_removed they_changed keep_yours use_theirs",
  "unsaved saving unsaved_invalid retrying edit pick_color suggestions suggestions_failed reorder reorder_hint",
  "confirm_leave saved_earlier row_skipped file_again file_unreadable",
  "has_errors draft_restored draft_discard language_failed deleted_meanwhile not_loaded not_deleted",
].flatMap((keys) => keys.split(" "));

/** The browser learns only that these functions exist. It shows a computed field as one that nobody may change. */
function describeDerived({ compute, normalize }: Field): object {
  return { compute: compute && true, normalize: normalize && true, ...(compute && { readOnly: true }) };
}

/** The codes of the date types that cannot come about in this page. */
function unusedCodes({ typing }: Marks, hasDateParts: boolean): unknown[] {
  const { eitherOrder, years } = typing?.date ?? {};
  const { bareClock } = typing?.time ?? typing?.datetime ?? {};
  return [
    !eitherOrder && "ambiguous_date",
    !bareClock && "ambiguous_time",
    !years && "other_calendar",
    !hasDateParts && "incomplete_date",
  ];
}

function build(root: Shape, catalogue: Catalogue, hasDateParts: boolean): Description {
  const shapes = shapesOf(root);
  const { locale } = catalogue;
  const marks = describeMarks(
    shapes.flatMap(({ fields }) => fields),
    locale,
  );
  const unused = unusedCodes(marks, hasDateParts);
  const messages: Record<string, Text> = {};
  /** Puts the general wording of a member's codes in `messages`, and gives what is worded for it alone. */
  const wording = (
    shape: Shape,
    member: Member | undefined,
    lists: (readonly unknown[] | undefined)[],
  ): Record<string, Text> | undefined => {
    const own: Record<string, Text> = {};
    const name = member?.name ?? "base";
    // A type or rule that does not list its codes may give any.
    for (const code of new Set(["invalid", ...lists.flatMap((codes) => codes ?? catalogue.codes(shape, name))])) {
      if (typeof code !== "string") continue;
      const [general, special] = [catalogue.message(code), catalogue.message(code, shape, name)];
      if (general) messages[code] = general;
      if (special && special !== general) own[code] = special;
    }
    return Object.keys(own).length ? own : undefined;
  };
  const fieldJson = (shape: Shape, field: Field): Field => {
    const { default: _default, hint: _hint, control: _control, initial, options, rules, each, ...settings } = field;
    const { codes, secret, file, localised } = typeOf(field);
    const element = { ...field, list: false };
    const decides = (field.virtual && !field.compute && membersNamed(root).has(field)) || undefined;
    const fixed = options && typeof options !== "function";
    return {
      ...settings,
      zoneFrom: undefined,
      ...describeDerived(field),
      when: describeWhen(root, field, catalogue.locale),
      // With `initial` or `compute` the record gives a value, so the page merges it as it does a stored one.
      virtual: decides || (initial || field.compute ? undefined : field.virtual),
      decides,
      standIn: builtInTypes.has(field.type) ? undefined : secret ? "password" : file ? "file" : undefined,
      localised: (needsText(field) && localised !== false) || undefined,
      label: catalogue.label(shape, field),
      options: fixed ? offeredValues(field, checkedChoices(field, options)) : options && true,
      lookup: field.lookup ? true : undefined,
      rules: describeRules(rules, shape, field),
      each: each && describeRules(each, shape, element),
      messages: wording(shape, field, [
        codes?.filter((code) => !unused.includes(code)),
        ...(each ?? []).map((rule) => codesOf(rule, element)),
        ...rules.map((rule) => codesOf(rule, field)),
        // A whole-record rule can blame any field.
        ...shape.rules.map((rule) => codesOf(rule)),
      ]),
    };
  };
  const associations = shapes.flatMap((shape) => shape.associations);
  // Someone else's save may hide a `belongsTo`, or a row above it, and the merge must then ask about it.
  const mayBeUnlinked = associations.some(({ when }) => when) && associations.some(({ belongsTo }) => belongsTo);
  const associationJson = (shape: Shape, association: Association): ShapeJson["associations"][number] => {
    const { name, many, belongsTo, allowDestroy, rejectIf, orderBy, rules, model } = association;
    return {
      name,
      many,
      belongsTo: mayBeUnlinked ? belongsTo : undefined,
      when: describeWhen(root, association, catalogue.locale),
      allowDestroy,
      orderBy: model.fields.some((field) => field.name === orderBy) ? orderBy : undefined,
      label: catalogue.label(shape, association),
      rejectIf: typeof rejectIf === "function" ? "server" : rejectIf,
      model: shapes.indexOf(model),
      rules: describeRules(rules, shape, association),
      messages: wording(shape, association, [
        ["unknown_row", "unknown_removal"],
        ...rules.map((rule) => codesOf(rule, association)),
      ]),
    };
  };
  const models = shapes.map((shape) => ({
    name: shape.name,
    label: catalogue.modelLabel(shape),
    fields: shape.fields.map((field) => fieldJson(shape, field)),
    associations: shape.associations.map((association) => associationJson(shape, association)),
    rules: [...describeRules(shape.rules, shape), ...((shape as ServerShape).schema ? [SERVER_RULE] : [])],
    messages: wording(
      shape,
      undefined,
      shape.rules.map((rule) => codesOf(rule)),
    ),
  }));
  const hasDependents = shapes.some(({ fields }) => fields.some(({ dependsOn }) => dependsOn));
  const hasLookups = shapes.some(({ fields }) => fields.some(({ lookup }) => lookup));
  const phrases = Object.fromEntries(
    [
      ...PHRASES,
      ...(hasDependents ? ["choice_gone", "choices_failed"] : []),
      ...(mayBeUnlinked ? ["not_stored"] : []),
      ...(hasLookups ? ["first_results"] : []),
      ...((root as ServerShape).steps ? ["step_summary"] : []),
    ].map((key) => [key, catalogue.phrase(key) as Text]),
  );
  return { locale, marks, models, messages, phrases };
}

const described = new WeakMap<Catalogue, WeakMap<Shape, Description[]>>();

/** What the browser needs to know of a model. It is worked out once for each language, with and without dates in parts. */
export function describe(root: Shape, catalogue: Catalogue, hasDateParts = false): Description {
  const byShape = described.get(catalogue) ?? new WeakMap<Shape, Description[]>();
  const both = byShape.get(root) ?? [];
  both[+hasDateParts] ??= build(root, catalogue, hasDateParts);
  described.set(catalogue, byShape.set(root, both));
  return both[+hasDateParts] as Description;
}

/** The values of a new row of each described model, for one request. */
export function describeDefaults(root: Shape, context: Context, textLocale?: string): Data[] {
  return shapesOf(root).map(({ fields }) => {
    const given = fields.filter((field) => field.default !== undefined && !isWriteOnly(field));
    const values = Object.fromEntries(given.map((field) => [field.name, defaultOf(field, context)]));
    const json = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, withoutBigints(value)]));
    return textLocale ? withValueTexts(given, json, textLocale, ({ name }) => values[name]) : json;
  });
}
