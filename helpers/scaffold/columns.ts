import type { Child, Declaration, FieldDeclaration } from "./declaration.js";
import { columnName } from "./names.js";

export function columnOf({ name, secret }: FieldDeclaration): string {
  return columnName(name) + (secret ? "_digest" : "");
}

export function foreignKeyTo(parent: Declaration): string {
  return `${columnName(parent.name)}_id`;
}

/** The columns that a table has besides its fields. */
export function ownColumns(model: Declaration | Child, parent?: Declaration): string[] {
  if (!parent) return ["id", "lock_version", "created_at", "updated_at"];
  return ["id", foreignKeyTo(parent), ...((model as Child).many ? ["position"] : [])];
}
