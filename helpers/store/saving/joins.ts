import { sql } from "kysely";
import { toArray } from "../../model/shape.js";
import { Blocked, violationOf } from "../database/failures.js";
import type { Session } from "../database/session.js";
import type { Join } from "../schema/table.js";
import { allOf, amongPairs, conditionsSql } from "../sql/conditions.js";
import { misfit } from "../sql/fit.js";
import { removeAll } from "../sql/row-counts.js";
import { inBatches, insertion } from "../sql/statements.js";
import { encode } from "../sql/values.js";
import { stamps } from "./cells.js";
import type { Write } from "./plan.js";
import { findRowErrors, Refusal, reasonAt } from "./refusal.js";

const CODES: Readonly<Record<string, string>> = { unique: "taken", blocked: "blocked" };

interface Pair {
  readonly write: Write;
  readonly other: unknown;
}

function pairsOnlyIn(writes: readonly Write[], name: string, here: "stored" | "fields"): Pair[] {
  return writes.flatMap((write) => {
    const seen = new Set(toArray(write[here === "stored" ? "fields" : "stored"]?.[name]));
    return [...new Set(toArray(write[here]?.[name]))].flatMap((other) => (seen.has(other) ? [] : { write, other }));
  });
}

/** Writes only the difference, so that other columns of a join table keep their values. */
export async function writeJoin(session: Session, join: Join, rows: readonly Write[]): Promise<void> {
  const { postgres } = session;
  const { relation, field, conditions } = join;
  const [owner, listed] = [{ column: join.foreignKey }, { column: join.otherKey }];
  const writes = rows.filter(({ fields }) => Object.hasOwn(fields, field.name));
  const refuse = (pairs: readonly Pair[], code: string): Refusal =>
    new Refusal([...new Set(pairs.map(({ write }) => write.path))].map((path) => reasonAt(path, field.name, code)));
  const write = async (batch: readonly Pair[], code: string, run: (pairs: readonly Pair[]) => Promise<unknown>) => {
    const rowErrors = await findRowErrors(session, batch, run);
    const pairs = rowErrors.map(([pair]) => pair);
    if (rowErrors[0]) throw refuse(pairs, CODES[violationOf(rowErrors[0][1]) as string] ?? code);
  };

  const dropped = pairsOnlyIn(writes, field.name, "stored");
  if (dropped.length) {
    await write(dropped, "in_use", (pairs) => {
      const keys = pairs.map(({ write, other }) => [write.id, other]);
      const where = [amongPairs([owner.column, listed.column], keys, postgres), ...conditionsSql(conditions, postgres)];
      return removeAll(session, relation, allOf(where), pairs.length);
    });
  }

  const added = pairsOnlyIn(writes, field.name, "fields");
  const malformed = added.filter(({ other }) => misfit(listed, other, postgres));
  if (malformed.length) throw refuse(malformed, "invalid");
  const stamped = stamps(relation, true, Date.now());
  for (const { slot, value } of conditions) stamped.push([slot.column, encode(slot, value, postgres)]);
  const cellsOf = ({ write, other }: Pair) =>
    new Map(stamped)
      .set(owner.column, encode(owner, write.id, postgres))
      .set(listed.column, encode(listed, other, postgres));
  for (const batch of inBatches(added, relation)) {
    await write(batch, "invalid", async (pairs) => {
      const inserted = await session.run(sql`${insertion(relation, pairs.map(cellsOf))} returning 1`);
      if (inserted.length < pairs.length) throw new Blocked();
    });
  }
}
