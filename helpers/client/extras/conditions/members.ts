import {
  type CollectionState,
  type FieldState,
  type FormState,
  type RowState,
  splitReference,
} from "../../core/for-extras.js";

export type Member = FieldState | CollectionState;

/** The fields and collections of every row in the form. */
export function membersOf({ root }: FormState): Member[] {
  return root.all().flatMap(({ fields, collections }) => [...fields, ...collections]);
}

/** A member and the collections that it is in, from the inside out. */
export function withOwners(member: Member | undefined): Member[] {
  return member ? [member, ...withOwners(member.row.collection)] : [];
}

/** The members that a member's own `when` names. */
export function namedBy({ member, row }: Member): Member[] {
  return Object.keys(member.when ?? {}).flatMap((reference) => {
    let [levels, name] = splitReference(reference);
    let owner: RowState | undefined = row;
    while (levels--) owner = owner?.collection?.row;
    return owner ? [...owner.fields, ...owner.collections].filter((each) => each.name === name) : [];
  });
}

/** The members that decide whether a member shows, also through their own conditions. */
export function decidersOf(member: Member): Member[] {
  return namedBy(member).flatMap((named) => [named, ...decidersOf(named)]);
}
