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

function rootOf(row: Row): Row {
  return row.parent ? rootOf(row.parent) : row;
}

/** The values to try, in order. A list may have to hold a value for each condition. */
function candidates(field: Field, needs: readonly Dependency[]): unknown[] {
  const named = needs.map(({ wanted }) =>
    toArray(wanted).filter((value) => typeof value !== "boolean" || typeOf(field).boolean),
  );
  const values = field.list ? [[...new Set(named.flatMap((each) => each.slice(0, 1)))]] : named.flat();
  return [null, ...values].map((value) => load(field, value));
}

/** `usual` is the field's default, which stays unless another value keeps more of what is stored. */
export function impliedValue(row: Row, field: Field, usual: unknown, context: Context): unknown {
  const dependencies = dependenciesIn(rootOf(row).shape);

  function storedValue(shape: Shape, record: Data, member: Member): unknown {
    if (isAssociation(member)) return record[member.name];
    if (member.initial && record.id != null) return load(member, member.initial(record, context));
    const isImplied = member.virtual && record[member.name] === undefined;
    return isImplied ? implied(shape, record, member, null) : load(member, record[member.name]);
  }

  function holdsValue(shape: Shape, record: Data, { through, member }: Dependency): boolean {
    const records = through.reduce(
      (above, { name }) => above.flatMap((each) => toArray<Data>(each[name] as Data)),
      [record],
    );
    return records.some((each) => !isBlank(storedValue(through.at(-1)?.model ?? shape, each, member)));
  }

  function implied(shape: Shape, record: Data, on: Field, start: unknown): unknown {
    const needs = (dependencies.get(shape) ?? []).filter((each) => each.on === on && holdsValue(shape, record, each));
    const kept = (value: unknown): number =>
      needs.filter(({ wanted }) => meets(shape, { [on.name]: value }, { [on.name]: wanted })).length;
    return candidates(on, needs).reduce((best, value) => (kept(value) > kept(best) ? value : best), start);
  }

  const isImplied = dependencies.size > 0 && !typeOf(field).secret;
  return isImplied ? implied(row.shape, row.source as Data, field, usual) : usual;
}
