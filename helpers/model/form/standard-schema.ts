import type { StandardSchemaV1 } from "@standard-schema/spec";
import { joinPath } from "../paths.js";
import { Problem } from "../problem.js";
import { type Data, isAssociation, memberOf, type ServerShape } from "../shape.js";
import type { ErrorList } from "./errors.js";
import type { Row } from "./row.js";

interface Located {
  readonly row: Row;
  readonly name: string;
  readonly path: string;
  readonly message: string;
}

/** A schema counts the live rows, so its indexes are turned back into rows. */
function locator(start: Row): (issue: StandardSchemaV1.Issue) => Located {
  const rows = new Map(start.all().map((row) => [row.values as unknown, row]));
  return ({ path = [], message }) => {
    const steps = path.map((step) => (typeof step === "object" ? step.key : step));
    let row = start;
    let name = "base";
    for (let at = 0; at < steps.length; at++) {
      name = String(steps[at]);
      const member = memberOf(row.shape, name);
      if (!member || !isAssociation(member) || at + 1 === steps.length) break;
      const value = row.values[name];
      const child = rows.get(member.many ? (value as Data[])[steps[++at] as number] : value);
      if (!child) break;
      [row, name] = [child, "base"];
    }
    return { row, name, path: joinPath(row.path, name), message };
  };
}

/** What a schema is given in place of a blank, by path. */
type StandIns = ReadonlyMap<string, null | undefined>;

function valuesWith(row: Row, standIns: StandIns): Data {
  const entries = Object.entries(row.values).flatMap(([name, value]) => {
    const path = joinPath(row.path, name);
    if (standIns.has(path)) return standIns.get(path) === null ? [[name, null]] : [];
    if (!value || !row.children?.has(name)) return [[name, value]];
    const live = row.shown(name).flatMap((child) => (child.skipped ? [] : valuesWith(child, standIns)));
    return [[name, Array.isArray(value) ? live : live[0]]];
  });
  return Object.fromEntries(entries);
}

/** A form cannot tell `""`, null and undefined apart, so a blank passes if the schema takes any of them. */
async function issuesOf(row: Row): Promise<Located[]> {
  const standard = ((row.shape as ServerShape).schema as StandardSchemaV1)["~standard"];
  const run = async (standIns: StandIns): Promise<Located[]> =>
    (await standard.validate(standIns.size ? valuesWith(row, standIns) : row.values)).issues?.map(locator(row)) ?? [];
  const taken = new Map<string, null | undefined>();
  let issues = await run(taken);
  for (const standIn of [undefined, null]) {
    const tried = issues.flatMap(({ row: { values }, name, path }) =>
      values[name] === "" || (values[name] === null && standIn !== null) ? [[path, standIn] as const] : [],
    );
    if (!tried.length) continue;
    const again = await run(new Map([...taken, ...tried]));
    const refused = new Set(again.map(({ path }) => path));
    const passed = tried.filter(([path]) => !refused.has(path));
    for (const [path] of passed) taken.set(path, standIn);
    // A stand-in that was refused may have kept the schema's later checks from running.
    if (passed.length) issues = passed.length === tried.length ? again : await run(taken);
  }
  return issues;
}

/** Runs a row's schema. The result adds its issues to the errors, once the model's own rules have had their say. */
export async function schemaProblems(row: Row, errors: ErrorList): Promise<() => void> {
  const issues = await issuesOf(row);
  return () => {
    for (const { row: owner, name, message } of issues) {
      const unchanged = owner.persisted && !!owner.unlisted && name in owner.unlisted;
      if (!owner.isActive(name)) continue;
      if (unchanged || owner.failures?.has(name) || (owner.shape as ServerShape).leftOut.includes(name)) continue;
      errors.addProblem(owner, name, Object.assign(new Problem("schema"), { message }));
    }
  };
}
