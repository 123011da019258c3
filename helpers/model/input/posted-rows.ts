import type { Association, Shape } from "../shape.js";
import { typeOf } from "../types/type.js";
import { readBoolean } from "../types/typed-text.js";
import { lastText } from "./envelope.js";
import { asList, type Params } from "./params.js";
import { malformed, mergedRows, quote } from "./request-error.js";

export interface PostedRows {
  readonly rows: readonly (readonly [key: string, posted: Params])[];
  /** The rows came as a JSON array or null, which can stand for the whole list. */
  readonly whole: boolean;
}

function orderOf(parent: Params, name: string): string[] | undefined {
  const orders = parent.get("_order");
  if (!(orders instanceof Map) || !orders.has(name)) return undefined;
  return lastText(orders.get(name))?.split(",") ?? [];
}

/** Gives rows back the keys that a parser took when it sorted their indexes and closed the gaps. */
function keyArray(rows: readonly unknown[], order: readonly string[] | undefined): Params {
  const keys = order?.length === rows.length && new Set(order).size === rows.length ? [...order] : undefined;
  keys?.sort((a, b) => +a - +b);
  return new Map(rows.map((row, index) => [keys?.[index] ?? String(index), row]));
}

/**
 * Whether a row holds several values where one row has one, which is what qs and multer make of rows without indexes.
 * A checkbox or a choice after its hidden input posts two values of its own.
 */
function isMerged(row: unknown, shape: Shape): boolean {
  if (!(row instanceof Map)) return false;
  const valuesOf = (name: string): unknown[] => [asList(row.get(name))].flat();
  const repeats = shape.fields.some((field) => {
    const [first, ...others] = valuesOf(field.name);
    if (field.list || !others.length) return false;
    const unchosen = typeOf(field).boolean ? !readBoolean(String(first)) : !!field.options && first === "";
    return others.length > 1 || !unchosen;
  });
  return (
    repeats ||
    valuesOf("id").length > 1 ||
    shape.associations.some(
      ({ name, many, model }) => !many && isMerged(row.get(`${name}_attributes`) ?? row.get(name), model),
    )
  );
}

/** The rows posted for an association, with their keys and in their order. Undefined if it was not posted. */
export function postedRows(parent: Params, { name, many, model }: Association, json = false): PostedRows | undefined {
  const key = parent.has(`${name}_attributes`) ? `${name}_attributes` : name;
  const order = orderOf(parent, name);
  const sent = parent.get(key);
  if (sent === undefined && !order) return undefined;
  if (sent == null || sent === "") return { rows: [], whole: json && sent === null };
  const group = (row: unknown): Params => {
    if (row instanceof Map) return row;
    throw malformed(`${quote(key)} must hold ${many ? "rows" : "a row"} of fields`);
  };
  if (!many) return { rows: [["0", group(sent)]], whole: false };
  if (!json && !order && Array.isArray(sent) && sent.length === 1 && isMerged(sent[0], model)) throw mergedRows(key);
  const byKey = Array.isArray(sent) ? keyArray(sent, order) : group(sent);
  const ordered = order && new Set(order).size === byKey.size && order.every((each) => byKey.has(each));
  const rows = [...(ordered ? new Set(order) : byKey.keys())].map((each) => {
    if (!/^[\w-]{1,64}$/.test(each)) throw malformed(`the row key ${quote(each)} is not letters, digits, _ and -`);
    return [each, group(byKey.get(each))] as const;
  });
  return { rows, whole: json && Array.isArray(sent) && !order };
}
