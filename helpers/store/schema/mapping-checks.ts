import { underscore } from "../../model/inflect.js";
import type { Shape } from "../../model/shape.js";
import { UsageError } from "../../model/usage-error.js";
import type { Column, Relation } from "./introspect.js";
import { type Condition, findColumn, isPointedAt, type Link, type Table } from "./table.js";

export function setting({ name }: Shape, key: string): string {
  return `set models.${name}.${key} in kyselyStore's options`;
}

export function sharedIdError({ relation, id, shape }: Table): UsageError {
  return new UsageError(
    `${relation.name}.${id.name} does not tell one ${shape.name} from another, because rows can share its value. ` +
      `Give it a unique index, or ${setting(shape, "columns.id")} to a column that has one.`,
  );
}

/** An id that is only part of a key is enough beside a parent or a scope, but not for other rows to point at. */
export function checkId(table: Table): void {
  const { id, options } = table;
  if (options.columns?.id && id.key === "part" && !id.fallback && isPointedAt(table)) throw sharedIdError(table);
}

export function checkVersion({ version, relation }: Table): void {
  if (!version || !/^(date|time)\b/i.test(version.column.type) || !version.column.cast) return;
  throw new UsageError(
    `${relation.name}.${version.column.name} cannot tell two saves apart. A version is an integer or a timestamp.`,
  );
}

function excludeEachOther(a: Link, b: Link): boolean {
  return a.conditions.some((one) =>
    b.conditions.some(
      (other) => one.slot.column.name === other.slot.column.name && !one.not && !other.not && one.value !== other.value,
    ),
  );
}

/** Refuses an association through which a form could reach rows that are not its own. */
export function checkLink({ shape, links, slots, relation }: Table, link: Link): void {
  const { association, table, foreignKey, reference } = link;
  const purpose = `${shape.name}.${association.name}`;
  const overlapping = links.find((other) =>
    reference
      ? other.reference === reference
      : other.table.relation.name === table.relation.name &&
        other.foreignKey?.name === foreignKey?.name &&
        !excludeEachOther(link, other),
  );
  if (overlapping) {
    const key = reference ? `${relation.name}.${reference.name}` : `${table.relation.name}.${foreignKey?.name}`;
    throw new UsageError(
      `${purpose} and ${overlapping.association.name} would hold the same rows, through ${key}. Give each a column ` +
        `or a where of its own, and ${setting(shape, `foreignKeys.${association.name}`)}.`,
    );
  }
  const open = slots.find(({ column, field }) => column === reference && !field?.readOnly);
  if (open) {
    throw new UsageError(
      `With ${shape.name}.${open.name}, a visitor could point ${purpose} at any row of ${table.relation.name} and ` +
        "then edit it. Leave the field out, or make it readOnly.",
    );
  }
}

/** Beside `owner_type`, `owner_id` may be the id of a row of any table. */
export function warnIfPolymorphic(
  shape: Shape,
  option: string,
  relation: Relation,
  key: Column,
  conditions: readonly Condition[],
): void {
  const stem = /^(.+)_id$/.exec(underscore(key.name))?.[1];
  const type = stem && findColumn(relation, `${stem}_type`);
  if (!type || conditions.some(({ slot }) => slot.column.name === type.name)) return;
  process.emitWarning(
    `The table ${relation.name} looks polymorphic, as it has ${type.name} beside ${key.name}. With no condition on ` +
      `${type.name}, the store of ${shape.name} loads, changes and deletes the rows of other types that have the same ` +
      `id. To prevent that, ${setting(shape, option)} with where: { ${type.name}: "…" }.`,
    "KnockformWarning",
  );
}
