/**
 * A `compute` may read what a stored record has forgotten: a password, or a virtual member. That is blank in the next
 * form, so the result may change by itself, and a `when` that names it would then clear what nobody touched.
 */
import { isForgotten, membersNamed } from "../../definition/when.js";
import { perModel } from "../../per-model.js";
import {
  type Association,
  type Context,
  type Data,
  type Field,
  isAssociation,
  memberOf,
  membersOf,
} from "../../shape.js";
import { alike } from "../../types/cast.js";
import { typeOf } from "../../types/type.js";
import { UsageError } from "../../usage-error.js";
import type { Row } from "../row.js";
import { unmetBy, virtualStart } from "./virtual-start.js";

/** What one call of a `compute` has read, itself or through other computed fields. */
interface Reads {
  /** The name of a member that the record has forgotten. */
  forgotten?: string;
  /** Something that the visitor has changed. */
  changed?: boolean;
}

const readsByRow = new WeakMap<Row, Map<string, Reads>>();

const isAtRisk = perModel(
  (shapes, root) =>
    [...membersNamed(root)].some((named) => !isAssociation(named) && named.compute) &&
    shapes.some((shape) => membersOf(shape).some(isForgotten)),
);

function watchedRows(parent: Row, { name, many }: Association, reads: Reads): unknown {
  const isLive = (row: Row): boolean => !row.removed && !row.skipped;
  reads.changed ||= parent.rows(name).some((row) => isLive(row) !== !!row.source);
  const rows = parent.rows(name).flatMap((row) => (isLive(row) ? watched(row, row.values, reads) : []));
  return many ? rows : (rows[0] ?? null);
}

/** A row's record, which notes in `reads` what is read of it. */
function watched(row: Row, record: Data, reads: Reads): Data {
  const get = (_: Data, name: string): unknown => {
    const [value, member] = [record[name], memberOf(row.shape, name)];
    if (!member) return value;
    const isSecret = !isAssociation(member) && typeOf(member).secret;
    if (isSecret || (isForgotten(member) && row.source?.[name] === undefined)) reads.forgotten ??= name;
    if (isAssociation(member)) return watchedRows(row, member, reads);
    const inner = member.compute && readsByRow.get(row)?.get(name);
    reads.forgotten ??= inner?.forgotten;
    reads.changed ||= member.compute ? inner?.changed : !alike(member, row.entered(name), row.stored?.[name]);
    return value;
  };
  return new Proxy(record, { get });
}

/** The value that a computed field had at the last save. `result` is what its function gives now. */
function earlierValue(row: Row, field: Field, result: unknown, forgotten: string, context: Context): unknown {
  if (!field.virtual && row.source?.[field.name] != null) return row.stored?.[field.name];
  const value = virtualStart(row, field, result, context);
  const lost = !typeOf(field).boolean && unmetBy(row, field, value, context).find(({ wanted }) => wanted === true);
  if (!lost) return value;
  throw new UsageError(
    `The "compute" of ${row.shape.name}.${field.name} reads ${forgotten}, which is blank in the form of a stored ` +
      `record, so a save would clear ${lost.member.name}. Store ${field.name}, or compute a boolean.`,
  );
}

/** Calls `compute`. A field that a condition names keeps its earlier value until something that it reads is changed. */
export function computeUnlessForgotten(
  row: Row,
  field: Field,
  record: Data,
  context: Context,
  compute: (record: Data) => unknown,
): unknown {
  const { root } = row;
  if (!row.source || !root.persisted || !isAtRisk(root.shape)) return compute(record);
  const reads: Reads = {};
  const result = compute(watched(row, record, reads));
  readsByRow.set(row, (readsByRow.get(row) ?? new Map<string, Reads>()).set(field.name, reads));
  const stays = !reads.changed && membersNamed(root.shape).has(field) && !row.uncomputed?.has(field.name);
  return stays && reads.forgotten ? earlierValue(row, field, result, reads.forgotten, context) : result;
}
