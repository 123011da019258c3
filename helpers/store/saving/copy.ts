import type { Changes, RowChanges } from "../../model/form/changes.js";
import type { Row } from "../../model/form/row.js";
import type { Data } from "../../model/shape.js";

function copiedFields({ shape, values, association, position }: Row): Data {
  const given = shape.fields.flatMap(({ name }) => (values[name] === undefined ? [] : [[name, values[name]]]));
  return { ...Object.fromEntries(given), ...(association?.orderBy && { [association.orderBy]: position }) };
}

/** The changes of a new record. Rows that it was given with their ids are another record's, so it gets copies. */
export function withCopies(row: Row, changes?: Changes): Changes {
  const associations = row.shape.associations.filter(({ virtual }) => !virtual);
  const rows = associations.map(({ name }) => {
    const added = new Map(changes?.rows[name]?.created.map((each) => [each.path, each]));
    const live = row.shown(name).filter(({ skipped }) => !skipped);
    const created = live.map((child): RowChanges => {
      const { key, path } = child;
      return { key, path, ...withCopies(child, added.get(path)) };
    });
    return [name, { created, updated: [], removed: [] }];
  });
  return { fields: changes?.fields ?? copiedFields(row), rows: Object.fromEntries(rows) };
}
