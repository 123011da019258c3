/** Which of a record's values are listed for a reader, and how each reads. A review, a conflict and `resource` share this. */
import type { Catalogue } from "../catalogue.js";
import type { Choice } from "../choices.js";
import { type Field, isAssociation, type Member, memberOf, type ServerShape, type Shape } from "../shape.js";
import { fileNames, filesIn } from "../types/files.js";
import { typeOf } from "../types/type.js";
import { displayValue } from "./display.js";
import type { Row } from "./row.js";

/** A secret is never listed, and a confirmation would only repeat another field. */
export function isListable(member: Member): boolean {
  return isAssociation(member) || !(typeOf(member).secret || member.implied);
}

/** A model's listable members, in the order declared. */
export function listableMembers(shape: Shape): Member[] {
  return (shape as ServerShape).names.map((name) => memberOf(shape, name) as Member).filter(isListable);
}

/** Whether a row lists a member. Its `when` must hold, and a row's position shows in the order of the rows. */
export function isListedIn(row: Row, { name }: Member): boolean {
  return row.isActive(name) && name !== row.association?.orderBy;
}

/** A value in words: files by their names, and choices and references by their labels. It is blank if there is none. */
export function listedText(
  { shape }: Row,
  field: Field,
  value: unknown,
  catalogue: Catalogue,
  choices: readonly Choice[],
): string {
  return typeOf(field).file ? fileNames(filesIn(value)) : displayValue(shape, field, value, catalogue, choices);
}
