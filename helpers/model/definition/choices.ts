import type { Field, Shape } from "../shape.js";
import { isWriteOnly } from "../types/cast.js";
import { UsageError, unknownName } from "../usage-error.js";

function checkDependency(shape: Shape, chain: readonly Field[], name: string): void {
  const owner = `${shape.name}.${chain.at(-1)?.name}`;
  const other = shape.fields.find((field) => field.name === name);
  if (!other) {
    const known = shape.fields.map((field) => field.name);
    throw unknownName(`${owner} depends on another field, but ${shape.name}`, "field", name, known);
  }
  if (isWriteOnly(other)) throw new UsageError(`${owner} cannot depend on "${name}", which is a password or a file.`);
  if (chain.includes(other)) {
    const circle = [...chain.slice(chain.indexOf(other)), other].map((field) => field.name).join(", then ");
    throw new UsageError(`The "dependsOn" options of ${shape.name} form a circle: ${circle}.`);
  }
  for (const next of other.dependsOn ?? []) checkDependency(shape, [...chain, other], next);
}

/** Checks each field's `dependsOn` and `lookup`. */
export function checkChoices(shape: Shape): void {
  for (const field of shape.fields) {
    const owner = `${shape.name}.${field.name}`;
    if (field.lookup && field.options) throw new UsageError(`${owner} cannot have both "lookup" and "options".`);
    if (field.lookup && isWriteOnly(field)) {
      throw new UsageError(`${owner} cannot have "lookup", because it is a password or a file.`);
    }
    if (field.dependsOn && typeof field.options !== "function") {
      throw new UsageError(`${owner} has "dependsOn", so it needs options: (context, values) => choices.`);
    }
    for (const name of field.dependsOn ?? []) checkDependency(shape, [field], name);
  }
}
