import type { Catalogue } from "../catalogue.js";
import { hasConditions } from "../definition/when.js";
import type { Description } from "../description.js";
import { defaultOf } from "../form/reading/read-fields.js";
import { type Context, type Data, type ServerShape, type Shape, shapesOf, type Text } from "../shape.js";
import { isWriteOnly, withoutBigints } from "../types/cast.js";
import { typeOf } from "../types/type.js";
import { withValueTexts } from "../value-texts.js";
import { describeMarks } from "./marks.js";
import { PageMessages } from "./messages.js";
import { type Describing, describeShape } from "./shape.js";

/** The phrases that the script and its extras show. */
const PHRASES = [
  "format row in_row row_action added removed restored moved summary saved yes no empty uploading remove_file",
  "offline signed_out not_saved merged clash clash_title they_removed they_changed keep_yours use_theirs",
  "unsaved saving unsaved_invalid retrying edit pick_color suggestions suggestions_failed reorder reorder_hint",
  "confirm_leave saved_earlier row_skipped file_again file_unreadable",
  "has_errors draft_restored draft_discard language_failed deleted_meanwhile not_loaded not_deleted",
].flatMap((keys) => keys.split(" "));

function phrasesFor({ root, shapes, catalogue, mayUnlink }: Describing): Record<string, Text> {
  const fields = shapes.flatMap((shape) => shape.fields);
  const hasFilesInRows = shapes.slice(1).some((shape) => shape.fields.some((field) => typeOf(field).file));
  const hasDependents = fields.some(({ dependsOn }) => dependsOn);
  const hasOneSidedClashes = hasDependents || hasFilesInRows || hasConditions(root);
  const keys = [
    ...PHRASES,
    ...(hasDependents ? ["choice_gone", "choices_failed"] : []),
    ...(mayUnlink ? ["unlinked"] : []),
    ...(hasOneSidedClashes ? ["not_kept", "now_stored"] : []),
    ...(fields.some(({ lookup }) => lookup) ? ["first_results"] : []),
    ...((root as ServerShape).steps ? ["step_summary"] : []),
  ];
  return Object.fromEntries(keys.map((key) => [key, catalogue.phrase(key) as Text]));
}

function build(root: Shape, catalogue: Catalogue, hasDateParts: boolean): Description {
  const { locale } = catalogue;
  const shapes = shapesOf(root);
  const fields = shapes.flatMap((shape) => shape.fields);
  const associations = shapes.flatMap((shape) => shape.associations);
  const marks = describeMarks(fields, locale);
  const messages = new PageMessages(catalogue, marks, hasDateParts);
  const mayUnlink = associations.some(({ when }) => when) && associations.some(({ belongsTo }) => belongsTo);
  const describing = { root, shapes, catalogue, messages, mayUnlink };
  const models = shapes.map((shape) => describeShape(describing, shape));
  return { locale, marks, models, messages: messages.general, phrases: phrasesFor(describing) };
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
