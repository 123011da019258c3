import { lastText } from "../../input/envelope.js";
import type { Limits } from "../../input/limits.js";
import { asList, type Params, toPlain } from "../../input/params.js";
import { Problem } from "../../problem.js";
import { isUntouched } from "../../row-edits.js";
import { type Context, type Data, type Field, isLocked, type Member, type Shape, toArray } from "../../shape.js";
import { CANONICAL, cast, castJson, format, isWriteOnly, load, readInput } from "../../types/cast.js";
import { isUpload, type StoredFile } from "../../types/files.js";
import { queryLocale } from "../../types/query-text.js";
import { typeOf } from "../../types/type.js";
import { isDoubtedIfTyped, typedDoubt } from "../../typing/doubts.js";
import { searchText } from "../choices/search-text.js";
import { normalized } from "../derived/normalize.js";
import { virtualStart } from "../derived/virtual-start.js";
import type { Row } from "../row.js";
import { listAsId } from "./data-ids.js";
import { isAddressEcho, isReorderedEcho, isShownEcho, mayBeUnreadable } from "./echoes.js";
import { postedDate } from "./posted-date.js";

/** What holds for every row of one form while it is read. */
export interface Reading {
  readonly context: Context;
  /** The language that the input was typed in. */
  readonly locale: string;
  readonly limits: Limits;
  /** The input is data, not a form's controls: numbers and dates are in their canonical text first. */
  readonly json: boolean;
  readonly isSubmitted?: boolean;
  /** The input is a query string, which any link can send, so the form must never be saved. */
  readonly isQuery?: boolean;
  /** What `controlHidden` posted. */
  readonly controls?: Params;
  /** The ids, by path, of new rows that an earlier save from the same page has stored. */
  savedRows?: Readonly<Record<string, string | number>>;
  rowCount: number;
}

export function defaultOf(field: Field, context: Context): unknown {
  return load(field, typeof field.default === "function" ? field.default(context) : field.default);
}

export function defaultsOf(shape: Shape, context: Context): Data {
  return Object.fromEntries(shape.fields.map((field) => [field.name, defaultOf(field, context)]));
}

/** Other parsers give every value of a repeated name, where Rack gives the last. */
function inputFor(field: Field, sent: unknown, json: boolean): unknown {
  if (typeof sent !== "object" || sent === null) return sent;
  if (field.list) return toPlain(asList(sent));
  const repeated = Array.isArray(sent) && sent.length > 1 && sent.every((each) => typeof each === "string");
  return repeated && (!json || typeOf(field).boolean || sent[0] === "") ? sent.at(-1) : toPlain(sent);
}

/** `1234.5` is a value's canonical text. `1,234` and `01/02/2030` are not, and mean what they do in the locale. */
function isCanonical(input: unknown): boolean {
  return toArray(input).every(
    (each) => typeof each !== "string" || /^-?\d{1,1000}(\.\d{1,1000})?(e[+-]?\d{1,1000})?$/.test(each),
  );
}

/** A number input posts no other characters. Text with a decimal comma comes from another control of the same field. */
function fitsNumberInput(input: unknown): boolean {
  return toArray(input).every((each) => typeof each !== "string" || !/[^\d\s.e+-]/i.test(each));
}

/** What the page said about a member's control with `controlHidden`. */
export function controlOf(row: Row, { name }: Member, reading: Reading): string | undefined {
  return lastText(reading.controls?.get(`${row.shape.name}.${name}`));
}

/** Why the input could be read two ways, if it came from a text box, and not from a date input or a date's parts. */
function doubtAbout(row: Row, field: Field, input: unknown, start: unknown, reading: Reading): Problem | undefined {
  const [type, { locale }] = [typeOf(field), reading];
  if (typeof input !== "string" || reading.json || !isDoubtedIfTyped(type, locale)) return undefined;
  const isTyped = (field.list && !reading.isQuery) || controlOf(row, field, reading) === "text";
  if (!isTyped || !row.posted?.has(field.name)) return undefined;
  return typedDoubt(type, input, format(field, start, locale), locale);
}

function readValue(row: Row, field: Field, input: unknown, stored: unknown, reading: Reading): unknown {
  const control = controlOf(row, field, reading);
  if (reading.json) {
    if (input === stored) return stored;
    const value = castJson(field, input, isCanonical(input) ? CANONICAL : reading.locale);
    if (!(value instanceof Problem)) return value;
  }
  const multiline = control ? control === "textarea" : typeOf(field).control === "textarea" || !!field.list;
  if (!control && !multiline && isAddressEcho(field, input, stored)) return stored;
  if (mayBeUnreadable(row, field, input, stored)) return new Problem("emptied");
  if (field.list && stored && isReorderedEcho(row, field, input, stored, reading.locale)) return stored;
  const locale = control === "number" && fitsNumberInput(input) ? CANONICAL : reading.locale;
  return readInput(field, input, stored, reading.isQuery ? queryLocale(field, input, locale) : locale, multiline);
}

/** Uploads join a list's stored files, and replace a single one. Undefined means that nothing changes. */
function readFiles(row: Row, field: Field, input: unknown, stored: unknown): unknown {
  const removals = row.posted?.get("_remove");
  const urls = toArray(removals instanceof Map ? asList(removals.get(field.name)) : undefined);
  const held = toArray(stored as StoredFile);
  const kept = input === null ? [] : held.filter(({ url }) => !urls.includes(url));
  // A client that sends a record back sends its stored files too.
  const sent = toArray(input).filter(
    (each) => isUpload(each) || (each !== "" && !held.some(({ url }) => url === (each as StoredFile)?.url)),
  );
  const uploads = cast({ ...field, list: true }, sent, CANONICAL) as File[] | Problem;
  if (uploads instanceof Problem) return uploads;
  if (!uploads.length && kept.length === held.length) return undefined;
  return field.list ? [...kept, ...uploads] : (uploads.at(-1) ?? null);
}

/** A control such as a slider posts a value untouched. If a new row holds nothing else, it gets its starting values back. */
function blankIfUntouched(row: Row, starts: Data, { context }: Reading): void {
  const [fields, values] = [
    { ...row.shape, associations: [] },
    { ...row.record, ...starts },
  ];
  if (row.failed || !isUntouched(fields, values, (shape) => defaultsOf(shape, context), row.association?.orderBy))
    return;
  Object.assign(row.values, starts);
  for (const name in starts) delete row.raw?.[name];
}

/** If a record cannot be loaded, the form gets only its ids. What was typed must still be shown, even if `initial` fails. */
function hasOnlyIds({ source = {}, shape }: Row): boolean {
  const names = Object.keys(source);
  return (
    names.includes("id") &&
    names.every((name) => name === "id" || shape.associations.some((each) => each.name === name))
  );
}

/** What `read` makes of a row's record, or undefined if it fails on a record that has only ids. */
function fromRecord(row: Row, read: () => unknown): unknown {
  try {
    return read();
  } catch (error) {
    if (hasOnlyIds(row)) return undefined;
    throw error;
  }
}

/** A field's value before any input. */
function startOf(row: Row, field: Field, context: Context): unknown {
  const { source, persisted } = row;
  const given = typeOf(field).secret ? undefined : source?.[field.name];
  const isUnknown = given === undefined && (!persisted || field.virtual);
  if (field.initial && source && persisted) {
    const initial = fromRecord(row, () => load(field, field.initial?.(source, context)));
    if (initial !== undefined) return initial;
  }
  if (!isUnknown) return load(field, given);
  const usual = defaultOf(field, context);
  const start = field.virtual && source ? fromRecord(row, () => virtualStart(row, field, usual, context)) : undefined;
  return start === undefined ? usual : start;
}

/** Whether a row will be stored as a new one. A `hasOne` without an id is stored as a part of its parent. */
function isNew({ persisted, parent, association }: Row): boolean {
  return !persisted && (!parent || !!association?.many || isNew(parent));
}

/** Two records must not hold one stored file, so a copy that is submitted keeps only its uploads. */
function uploadsIn(field: Field, files: unknown): unknown {
  const uploads = toArray(files).filter(isUpload);
  return field.list ? uploads : (uploads[0] ?? null);
}

/** The value or problem that input gives a field that is no file. Undefined means that nothing changes. */
function changedValue(row: Row, field: Field, input: unknown, start: unknown, reading: Reading): unknown {
  const { secret } = typeOf(field);
  if (input === undefined || (secret && row.persisted && !input)) return undefined;
  const stored = row.persisted && !secret ? start : undefined;
  const doubt = doubtAbout(row, field, input, start, reading);
  const value = doubt || readValue(row, field, input, stored, reading);
  return field.normalize ? normalized(field, value, stored, reading.context) : value;
}

/** Puts a value in `row.values`, or in `row.unlisted` if only rules may see it. */
function keepValue(row: Row, field: Field, value: unknown, isUnchanged: boolean): void {
  if (field.implied || (field.omitsNull && value === null) || (isUnchanged && row.persisted && isWriteOnly(field))) {
    row.unlisted ??= {};
    row.unlisted[field.name] = value;
  } else row.values[field.name] = value;
  if (field.isId) listAsId(row, field.name);
}

/** Fills a row's stored values, raw input and typed values. */
export function readFields(row: Row, reading: Reading): void {
  const { source, posted, persisted } = row;
  const stored: Data | undefined = source && {};
  row.stored = stored;
  /** The values that a new row began with, for the controls that it posted untouched. */
  let starts: Data | undefined;
  for (const field of row.shape.fields) {
    const { name } = field;
    const { file } = typeOf(field);
    const start = startOf(row, field, reading.context);
    if (stored) stored[name] = start;
    const open = posted && !field.compute && !isLocked(field, persisted, start);
    let input = open
      ? (postedDate(posted, field, start, reading.locale) ?? inputFor(field, posted.get(name), reading.json))
      : undefined;
    if (isShownEcho(row, field, input)) {
      if (persisted) input = undefined;
      else starts = { ...starts, [name]: start };
    }
    // Text in a search box is input, so it keeps its row from being skipped as blank.
    if (field.lookup && open && searchText(row, field)) row.failed = true;
    let value: unknown;
    if (open) value = file ? readFiles(row, field, input, start) : changedValue(row, field, input, start, reading);
    if (input !== undefined) {
      row.raw ??= {};
      row.raw[name] = input;
    }
    if (value instanceof Problem) {
      row.failures ??= new Map();
      row.failures.set(name, value);
      row.failed = true;
      value = file ? undefined : load(field, null);
    }
    let result = value === undefined ? start : value;
    if (file && reading.isSubmitted && source?.[name] && isNew(row)) result = uploadsIn(field, result);
    keepValue(row, field, result, value === undefined);
  }
  if (starts) blankIfUntouched(row, starts, reading);
}
