/**
 * The value that a virtual field must have had, to judge by the stored members that depend on it. With another value
 * they would be hidden, and a save in which nobody touched the field would clear them.
 */
import { type Dependency, dependenciesIn } from "../../definition/when.js";
import { meets } from "../../rules/conditions.js";
import { type Context, type Data, type Field, isAssociation, type Member, type Shape, toArray } from "../../shape.js";
import { load } from "../../types/cast.js";
import { typeOf } from "../../types/type.js";
import { isBlank } from "../../types/typed-text.js";
import type { Row } from "../row.js";

/** The values to try, in order. A list may have to hold a value for each condition. */
function candidates(field: Field, needs: readonly Dependency[]): unknown[] {
  const named = needs.map(({ wanted }) =>
    toArray(wanted).filter((value) => typeof value !== "boolean" || typeOf(field).boolean),
  );
  const values = field.list ? [[...new Set(named.flatMap((each) => each.slice(0, 1)))]] : named.flat();
  return [null, ...values].map((value) => load(field, value));
}

function storedValue(root: Shape, shape: Shape, record: Data, member: Member, context: Context): unknown {
  if (isAssociation(member)) return record[member.name];
  if (member.initial && record.id != null) return load(member, member.initial(record, context));
  if (!member.virtual || record[member.name] !== undefined) return load(member, record[member.name]);
  return bestValue(shape, member, needsOf(root, shape, record, member, context), null);
}

/** The conditions that name a field, of the members that hold a value in the stored record. */
function needsOf(root: Shape, shape: Shape, record: Data, field: Field, context: Context): Dependency[] {
  return (dependenciesIn(root).get(shape) ?? []).filter(({ on, through, member }) => {
    if (on !== field) return false;
    const records = through.reduce(
      (above, { name }) => above.flatMap((each) => toArray<Data>(each[name] as Data)),
      [record],
    );
    return records.some((each) => !isBlank(storedValue(root, through.at(-1)?.model ?? shape, each, member, context)));
  });
}

function unmet(shape: Shape, { name }: Field, needs: readonly Dependency[], value: unknown): Dependency[] {
  return needs.filter(({ wanted }) => !meets(shape, { [name]: value }, { [name]: wanted }));
}

function bestValue(shape: Shape, field: Field, needs: readonly Dependency[], usual: unknown): unknown {
  const lost = (value: unknown): number => unmet(shape, field, needs, value).length;
  return candidates(field, needs).reduce((best, value) => (lost(value) < lost(best) ? value : best), usual);
}

function needsIn({ root, shape, source }: Row, field: Field, context: Context): Dependency[] {
  return needsOf(root.shape, shape, source as Data, field, context);
}

/** `usual` is the field's default, which stays unless another value keeps more of what is stored. */
export function virtualStart(row: Row, field: Field, usual: unknown, context: Context): unknown {
  if (!dependenciesIn(row.root.shape).size || typeOf(field).secret) return usual;
  return bestValue(row.shape, field, needsIn(row, field, context), usual);
}

/** The conditions of stored members that this value of the field does not meet. */
export function unmetBy(row: Row, field: Field, value: unknown, context: Context): Dependency[] {
  return unmet(row.shape, field, needsIn(row, field, context), value);
}
