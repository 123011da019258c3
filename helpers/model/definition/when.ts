/** What a model's `when` options name, checked, and the order in which they can be decided. */
import { splitReference } from "../rules/conditions.js";
import { type Association, isAssociation, type Member, memberOf, membersOf, type Shape, shapesOf } from "../shape.js";
import { UsageError, unknownName } from "../usage-error.js";

/** Associations whose model is given by a function. That model may not exist yet while its parent is defined. */
export const deferredAssociations = new WeakSet<Association>();

/** The member that one entry of a condition names in `shape`. */
function named(owner: string, shape: Shape, name: string, wanted: unknown): Member {
  const member = memberOf(shape, name);
  if (!member) {
    const known = membersOf(shape).map((each) => each.name);
    throw unknownName(`The "when" of ${owner} refers to another field, but ${shape.name}`, "field", name, known);
  }
  if (!isAssociation(member) || typeof wanted === "boolean") return member;
  throw new UsageError(`The "when" of ${owner} can only ask whether ${name} has rows. Give true or false.`);
}

function sortByConditions(shape: Shape): Member[] {
  const sorted = new Set<Member>();
  const visit = (member: Member, waiting: readonly string[]): void => {
    if (!member.when || sorted.has(member)) return;
    const names = [...waiting, member.name];
    if (waiting.includes(member.name)) {
      const circle = names.slice(names.indexOf(member.name)).join(" depends on ");
      throw new UsageError(`The "when" options of ${shape.name} make a circle: ${circle}.`);
    }
    for (const [reference, wanted] of Object.entries(member.when)) {
      const [levels, name] = splitReference(reference);
      if (!levels) visit(named(`${shape.name}.${member.name}`, shape, name, wanted), names);
    }
    sorted.add(member);
  };
  for (const member of membersOf(shape)) visit(member, []);
  return [...sorted];
}

const orders = new WeakMap<Shape, readonly Member[]>();

/** The members that have a `when`, each after those that it names. */
export function conditionalMembers(shape: Shape): readonly Member[] {
  if (!orders.has(shape)) orders.set(shape, sortByConditions(shape));
  return orders.get(shape) as Member[];
}

/** One entry of a `when`, with the member that it names. */
export interface Dependency {
  /** The associations that lead from the row of `on` down to that of `member`. */
  readonly through: readonly Association[];
  readonly member: Member;
  /** The name as the condition has it, such as `../kind`. */
  readonly reference: string;
  readonly on: Member;
  readonly wanted: unknown;
}

/** How far up a `when` can reach. It bounds the search in a tree. */
const MOST_LEVELS = 8;

/** The conditions, in a model and below it, that name one of its members. */
function dependenciesOn(shape: Shape, withDeferred = true): Dependency[] {
  const found: Dependency[] = [];
  let level = new Map<Shape, Association[][]>([[shape, [[]]]]);
  for (let depth = 0; depth <= MOST_LEVELS; depth++) {
    const next: typeof level = new Map();
    for (const [below, ways] of level) {
      for (const member of conditionalMembers(below)) {
        for (const [reference, wanted] of Object.entries(member.when ?? {})) {
          const [levels, name] = splitReference(reference);
          if (levels !== depth) continue;
          const on = named(`${below.name}.${member.name}`, shape, name, wanted);
          found.push(...ways.map((through) => ({ through, member, reference, on, wanted })));
        }
      }
      for (const association of below.associations) {
        if (!withDeferred && deferredAssociations.has(association)) continue;
        // A tree with many kinds of branch has too many ways down to list, and a few are enough to check each name.
        const longer = ways.slice(0, 16).map((through) => [...through, association]);
        next.set(association.model, [...(next.get(association.model) ?? []), ...longer]);
      }
    }
    level = next;
  }
  return found;
}

/** Throws for a circle, and for a name that the model lacks, also where one of its rows looks up to it. */
export function checkConditions(shape: Shape): void {
  dependenciesOn(shape, false);
}

const checked = new WeakMap<Shape, ReadonlyMap<Shape, readonly Dependency[]>>();

/** `dependenciesOn` for each model of a form that has any. The first call checks the names in deferred models. */
export function dependenciesIn(root: Shape): ReadonlyMap<Shape, readonly Dependency[]> {
  if (!checked.has(root)) {
    const all = hasConditions(root) ? shapesOf(root).map((shape) => [shape, dependenciesOn(shape)] as const) : [];
    checked.set(root, new Map(all));
  }
  return checked.get(root) as Map<Shape, Dependency[]>;
}

const conditional = new WeakMap<Shape, boolean>();

/** Whether a model, or any below it, has a member with a `when`. */
export function hasConditions(root: Shape): boolean {
  if (!conditional.has(root))
    conditional.set(
      root,
      shapesOf(root).some((shape) => conditionalMembers(shape).length > 0),
    );
  return conditional.get(root) as boolean;
}
