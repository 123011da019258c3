import { splitPath } from "../../../model/paths.js";
import { membersOf, type Shape } from "../../../model/shape.js";
import { unknownName } from "../../../model/usage-error.js";
import type { RowState } from "../../core/for-extras.js";
import type { FormApi } from "../../viewmodel.js";

export function checkPath(root: Shape, path: string): void {
  let shape: Shape | undefined = root;
  for (const { name } of splitPath(path)) {
    const known: string[] = shape ? ["id", ...membersOf(shape).map((member) => member.name)] : [];
    if (!known.includes(name)) throw unknownName(`The path "${path}" of ${root.name}`, "field", name, known);
    shape = shape?.associations.find((each) => each.name === name)?.model;
  }
}

/** The plain data at an error path, or undefined while a row on the way is not there. */
export function valueAt(row: RowState | undefined, [step, ...rest]: ReturnType<typeof splitPath>): unknown {
  if (!row || !step) return row && (row.viewmodel.$form as FormApi).toJSON();
  const { name, key } = step;
  const collection = row.collections.find((each) => each.name === name);
  if (!collection) {
    const value = name === "id" ? row.id() : row.fields.find((each) => each.name === name)?.value();
    return Array.isArray(value) ? (key === undefined ? [...value] : value[Number(key)]) : value;
  }
  const rows = collection.rows();
  if (!collection.member.many) return rows[0] || rest.length ? valueAt(rows[0], rest) : null;
  if (key === undefined) return rows.map((each) => valueAt(each, rest));
  return valueAt(
    rows.find((each) => each.key === key),
    rest,
  );
}
