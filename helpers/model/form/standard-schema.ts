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

function without(row: Row, paths: ReadonlySet<string>): Data {
  const values = Object.entries(row.values).filter(([name]) => !paths.has(joinPath(row.path, name)));
  return Object.fromEntries(
    values.map(([name, value]) => {
      if (!value || !row.children?.has(name)) return [name, value];
      const live = row.shown(name).flatMap((child) => (child.skipped ? [] : without(child, paths)));
      return [name, Array.isArray(value) ? live : live[0]];
    }),
  );
}

/** Runs a row's schema. The result adds its issues to the errors, once the model's own rules have had their say. */
export async function schemaProblems(row: Row, errors: ErrorList): Promise<() => void> {
  const { validate } = ((row.shape as ServerShape).schema as StandardSchemaV1)["~standard"];
  const run = async (values: Data): Promise<Located[]> => (await validate(values)).issues?.map(locator(row)) ?? [];
  let issues = await run(row.values);
  // A blank is null here, and a schema may allow only undefined. It passes if the schema takes either.
  const blanks = new Set(issues.flatMap((issue) => (issue.row.values[issue.name] === null ? issue.path : [])));
  if (blanks.size) {
    const again = await run(without(row, blanks));
    const still = new Set(again.map(({ path }) => path));
    issues = [
      ...issues.filter(({ path }) => blanks.has(path) && still.has(path)),
      ...again.filter(({ path }) => !blanks.has(path)),
    ];
  }
  return () => {
    for (const { row: owner, name, message } of issues) {
      const unchanged = owner.persisted && !!owner.unlisted && name in owner.unlisted;
      if (unchanged || owner.failures?.has(name) || (owner.shape as ServerShape).leftOut.includes(name)) continue;
      errors.addProblem(owner, name, Object.assign(new Problem("schema"), { message }));
    }
  };
}
