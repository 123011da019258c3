export type Violation = "unique" | "foreignKey" | "notNull" | "check" | "value" | "blocked";

/** A statement left a row as it was without an error, as a policy or a trigger can make it do. */
export class Blocked extends Error {
  constructor() {
    super("The database left a row as it was.");
  }
}

const STATES: Readonly<Record<string, Violation>> = {
  "23505": "unique",
  "23P01": "unique",
  "23503": "foreignKey",
  "23001": "foreignKey",
  "23502": "notNull",
  "23514": "check",
  // A view's `with check option`.
  "44000": "check",
  // A value that is too large for its index.
  "54000": "value",
};

/** SQLite's codes vary by driver and by a foreign key's action, but its wording does not. */
const WORDING: readonly (readonly [RegExp, Violation])[] = [
  [/^UNIQUE constraint failed/, "unique"],
  [/^FOREIGN KEY constraint failed/, "foreignKey"],
  [/^NOT NULL constraint failed/, "notNull"],
  [/^CHECK constraint failed/, "check"],
  [/^cannot store \w+ value in/, "value"],
];

const NETWORK = /^E(CONN\w+|PIPE|TIMEDOUT|NOTFOUND|AI_AGAIN|(HOST|NET)(UNREACH|DOWN))$/;
const SERVER = /^(08...|53...|57P0.|57014|55P03|25006|40001|40P01|SQLITE_(BUSY|LOCKED|CANTOPEN|IOERR|FULL).*)$/;
/** What pg and Kysely say, without a code, when a connection is lost or does not come. */
const LOST =
  /^(Connection terminated|timeout (expired|exceeded when trying)|Query read timeout|connect ENOENT)|not queryable$|connection has been discarded$/;

function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code);
}

export function violationOf(error: unknown): Violation | undefined {
  if (error instanceof Blocked) return "blocked";
  const code = codeOf(error);
  if (code.startsWith("SQLITE_")) return WORDING.find(([wording]) => wording.test((error as Error).message))?.[1];
  return /^22...$/.test(code) ? "value" : STATES[code];
}

export function isViolation(error: unknown): error is Error {
  return violationOf(error) !== undefined;
}

export function isDeadlock(error: unknown): boolean {
  return /^(40001|40P01)$/.test(codeOf(error));
}

/** Whether no statement can get past this within the same transaction. */
export function needsNewTransaction(error: unknown): boolean {
  return isDeadlock(error) || codeOf(error).startsWith("SQLITE_BUSY");
}

/** Whether the same request may work later. */
export function isAway(error: unknown): boolean {
  return (
    NETWORK.test(codeOf(error)) || SERVER.test(codeOf(error)) || (error instanceof Error && LOST.test(error.message))
  );
}

/** Express answers an error with its `status`. */
export function withStatus(cause: unknown): unknown {
  if (!isAway(cause)) return cause;
  return Object.assign(new Error("The database is not answering. Try again.", { cause }), { status: 503 });
}
