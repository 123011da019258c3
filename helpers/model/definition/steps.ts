import type { Field, Step } from "../shape.js";
import { UsageError, unknownName } from "../usage-error.js";
import { isOptions, type OptionCheck } from "./option-checks.js";

/** The `steps` option: each step's members, by its name. */
export type StepsOption<Name = string> = Readonly<Record<string, readonly Name[]>>;

export const stepsOption: OptionCheck = (value) =>
  (isOptions(value) &&
    Object.keys(value).length > 0 &&
    Object.values(value).every((names) => Array.isArray(names) && names.every((name) => typeof name === "string"))) ||
  'an object with the members of each step, such as { about: ["name"], review: [] }';

/** Takes members out of their steps. A step that loses all of them goes too, since an empty one would be a review. */
export function narrowSteps(steps: readonly Step[], stays: (member: string) => boolean): Step[] {
  const kept = steps.flatMap(({ name, members }) =>
    members.length && !members.some(stays) ? [] : { name, members: members.filter(stays) },
  );
  return kept.some(({ members }) => members.length) ? kept : [];
}

/** Steps that place every member replace the earlier ones. Others add to them, before a closing review. */
export function extendSteps(earlier: readonly Step[], given: StepsOption, declared: readonly string[]): Step[] {
  const added = Object.entries(given).map(([name, members]) => ({ name, members }));
  const placed = new Set(added.flatMap(({ members }) => members));
  if (declared.every((name) => placed.has(name))) return added;
  const kept: Step[] = earlier.flatMap((step) => {
    const more = added.find(({ name }) => name === step.name)?.members ?? [];
    const members = [...step.members.filter((member) => !placed.has(member)), ...more];
    return step.members.length && !members.length ? [] : { name: step.name, members };
  });
  const fresh = added.filter(({ name }) => !kept.some((step) => step.name === name));
  return kept.toSpliced(kept.findLastIndex(({ members }) => members.length) + 1, 0, ...fresh);
}

/** Checks that each member is in one step, and puts an implied confirmation after its field. */
export function declareSteps(
  model: string,
  steps: readonly Step[],
  names: readonly string[],
  fields: readonly Field[],
): Step[] | undefined {
  if (!steps.length) return undefined;
  const implied = fields.flatMap((field) => (field.implied ? field.name : []));
  const homes = new Map<string, string>();
  for (const { name, members } of steps) {
    // An object lists keys that are whole numbers first, which would change the order of the steps.
    if (!/^\p{L}[\p{L}\p{N}_-]{0,99}$/u.test(name)) {
      throw new UsageError(
        `The step "${name}" of ${model} needs a name of letters, digits, _ and -, starting with a letter.`,
      );
    }
    for (const member of members) {
      if (!names.includes(member) && !implied.includes(member))
        throw unknownName(`The step "${name}" of ${model}`, "member", member, names);
      const home = homes.get(member);
      if (home) throw new UsageError(`${model}.${member} is in the step "${home}", and again in "${name}". Keep one.`);
      homes.set(member, name);
    }
  }
  const missing = names.filter((name) => !homes.has(name));
  if (missing.length) {
    throw new UsageError(`${model}.${missing[0]} is in no step. Add ${missing.join(", ")} to the option "steps".`);
  }
  const twinOf = (member: string): string[] => implied.filter((each) => each === `${member}_confirmation`);
  return steps.map(({ name, members }) => ({
    name,
    members: members.flatMap((member) => (implied.includes(member) ? [] : [member, ...twinOf(member)])),
  }));
}
