/** What a model's `when` options name, checked, and the order in which they can be decided. */
import { type Choices, flattenChoices } from "../choices.js";
import { modelIfDefined, perModel } from "../per-model.js";
import { isListed, splitReference } from "../rules/conditions.js";
import {
  type Association,
  type Field,
  isAssociation,
  type Member,
  memberOf,
  membersOf,
  type Shape,
  toArray,
} from "../shape.js";
import { elementOf, load } from "../types/cast.js";
import { typeOf } from "../types/type.js";
import { isBlank } from "../types/typed-text.js";
import { UsageError, unknownName } from "../usage-error.js";

/** Associations whose model is given by a function. That model may not exist yet while its parent is defined. */
export const deferredAssociations = new WeakSet<Association>();

/**
 * Throws for a choice's label, or its value in another case. Any other value that is not offered may be an old one that
 * stored records still have.
 */
function checkSpelling(owner: string, { name, options }: Field, wanted: readonly unknown[]): void {
  if (!options || typeof options === "function") return;
  const choices = flattenChoices(options as Choices);
  for (const text of wanted) {
    if (typeof text !== "string" || choices.some(({ value }) => String(value) === text)) continue;
    const resembles = (other: unknown): boolean => other != null && String(other).toLowerCase() === text.toLowerCase();
    const meant = choices.find(({ label, value }) => resembles(label) || resembles(value));
    if (!meant || wanted.includes(meant.value)) continue;
    throw new UsageError(
      `The "when" of ${owner} asks whether ${name} is "${text}", but the value of that choice is ${JSON.stringify(meant.value)}.`,
    );
  }
}

/** Throws for a value that the field can never have, since the member would be hidden and cleared for good. */
function checkWanted(owner: string, field: Field, wanted: unknown): Field {
  if (!typeOf(field).literal) return field;
  checkSpelling(owner, field, toArray(wanted));
  const one = elementOf(field);
  const wrong = toArray(wanted).find((value) => value !== null && !isListed(one, load(one, value), value));
  if (wrong === undefined) return field;
  throw new UsageError(
    `The "when" of ${owner} asks whether ${field.name} is ${JSON.stringify(wrong)}, which a field of the type ` +
      `${field.type} never is. Write the value as it is in form.values.`,
  );
}

/** The member that one entry of a condition names in `shape`. */
function named(owner: string, shape: Shape, name: string, wanted: unknown): Member {
  const member = memberOf(shape, name);
  if (!member) {
    const known = membersOf(shape).map((each) => each.name);
    throw unknownName(`The "when" of ${owner} refers to another field, but ${shape.name}`, "field", name, known);
  }
  if (typeof wanted === "boolean") return member;
  if (!isAssociation(member)) return checkWanted(owner, member, wanted);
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
        const model = (withDeferred || !deferredAssociations.has(association)) && modelIfDefined(association);
        if (!model) continue;
        // A tree with many kinds of branch has too many ways down to list, and a few are enough to check each name.
        const longer = ways.slice(0, 16).map((through) => [...through, association]);
        next.set(model, [...(next.get(model) ?? []), ...longer]);
      }
    }
    level = next;
  }
  return found;
}

/** Whether a stored record says nothing of a member's value. */
export function isForgotten(member: Member): boolean {
  if (isAssociation(member)) return !!member.virtual;
  return !!typeOf(member).secret || (!!member.virtual && !member.initial && !member.compute);
}

/** Whether the named member can start, on a stored record, with a value that meets the condition. */
function canStartMet({ on, wanted }: Dependency): boolean {
  if (!isForgotten(on) || wanted === false || wanted === null) return true;
  if (isAssociation(on) || typeOf(on).secret) return false;
  return wanted !== true || !!typeOf(on).boolean || !isBlank(on.default);
}

/** Whether hiding a member clears something stored: its own value, or that of a member which depends on it. */
function clearsStored(shape: Shape, { through, member }: Dependency, seen = new Set<Member>()): boolean {
  if (seen.size === seen.add(member).size) return false;
  if (!isForgotten(member) && !(member.virtual && !isAssociation(member) && member.compute)) return true;
  const own = through.at(-1)?.model ?? shape;
  return dependenciesOn(own, false).some((each) => each.on === member && clearsStored(own, each, seen));
}

/** Throws for a condition that would fail on a stored record by itself, so that an untouched save would clear data. */
function checkKept(shape: Shape, dependencies: readonly Dependency[]): readonly Dependency[] {
  const unsafe = dependencies.find((each) => !canStartMet(each) && clearsStored(shape, each));
  if (!unsafe) return dependencies;
  const { member, on } = unsafe;
  const takesInitial = !isAssociation(on) && !typeOf(on).secret;
  throw new UsageError(
    `The "when" of ${member.name} names ${shape.name}.${on.name}, which is blank in the form of a stored record, so ` +
      `every save would clear ${member.name}. ${takesInitial ? `Give ${on.name} "initial"` : 'Use "if"'}, or name a boolean.`,
  );
}

/** Throws for a circle, and for a name that the model lacks, also where one of its rows looks up to it. */
export function checkConditions(shape: Shape): void {
  checkKept(shape, dependenciesOn(shape, false));
}

/** Whether a model, or any below it, has a member with a `when`. */
export const hasConditions = perModel((shapes) => shapes.some((shape) => conditionalMembers(shape).length > 0));

/** `dependenciesOn` for each model of a form that has any. The first call checks the names in deferred models. */
export const dependenciesIn = perModel(
  (shapes, root): ReadonlyMap<Shape, readonly Dependency[]> =>
    new Map(hasConditions(root) ? shapes.map((shape) => [shape, checkKept(shape, dependenciesOn(shape))]) : []),
);

/** The members that some condition in a form names. */
export const membersNamed = perModel(
  (_shapes, root): ReadonlySet<Member> => new Set([...dependenciesIn(root).values()].flat().map(({ on }) => on)),
);
