import { dependenciesIn } from "../definition/when.js";
import { type Data, isAssociation, type Member, type Shape, toArray } from "../shape.js";
import { elementOf, format, load } from "../types/cast.js";
import { needsText } from "../value-texts.js";

/** A member's `when` for the browser. A page that lacks a type holds its values as text, so the texts are listed too. */
export function describeWhen(root: Shape, member: Member, locale: string): Data | undefined {
  if (!member.when) return undefined;
  const when = { ...member.when };
  for (const { member: owner, reference, on, wanted } of [...dependenciesIn(root).values()].flat()) {
    if (owner !== member || isAssociation(on) || !needsText(on) || wanted === null || typeof wanted === "boolean")
      continue;
    const [one, values] = [elementOf(on), toArray(wanted)];
    when[reference] = [...values, ...values.map((value) => format(one, load(one, value), locale))];
  }
  return when;
}
