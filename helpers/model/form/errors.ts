import type { Catalogue } from "../catalogue.js";
import { joinPath, splitOwner } from "../paths.js";
import { Problem } from "../problem.js";
import { type Data, type Member, memberFor } from "../shape.js";
import { explain, fullMessage, type RowTitle, rowName } from "../wording.js";
import type { Row } from "./row.js";
import { undoRemoval } from "./undo-removal.js";

/** Ten for each of 10,000 rows. */
const MOST_ERRORS = 100_000;
/** A message may quote the visitor's text, and a page holds each message three times. */
const LONGEST_MESSAGE = 2000;

/** One error, as data. */
export interface FormError {
  readonly path: string;
  /** A key under `errors.messages`, such as `blank`, or the name of the rule. */
  readonly code: string;
  readonly params: Readonly<Data>;
  /** In the form's language. */
  readonly message: string;
}

/** A form's errors. They are kept as data, and put into words when asked for. */
export interface Errors extends Iterable<FormError> {
  readonly size: number;
  /**
   * Adds an error, which makes `ok` false. The message is wording or a key under `errors.messages`.
   * @example
   * form.errors.add("email", "taken");
   * form.errors.add(`${form.pathOf(line)}.quantity`, "is more than the %{count} in stock", { count: 3 });
   */
  add(path: string, message?: string, params?: Data): void;
  /** Messages by path: `{ "questions[1].text": ["can't be blank"] }`. */
  toJSON(): Record<string, string[]>;
  /** Sentences with labels and row numbers: "Question 2: Text can't be blank". */
  fullMessages(): string[];
}

/** An error with the row and member that it belongs to. */
export interface Entry {
  readonly path: string;
  readonly problem: Problem;
  readonly row: Row;
  /** A member's name, `base`, or a name that the model does not have. */
  readonly name: string;
  readonly member: Member | undefined;
}

export function rowTitles(row: Row, catalogue: Catalogue): RowTitle[] {
  const { parent, association } = row;
  if (!parent || !association) return [];
  const label = catalogue.rowLabel(parent.shape, association);
  return [...rowTitles(parent, catalogue), association.many ? [label, row.index + 1] : [label]];
}

export function messageOf({ row, name, problem }: Entry, catalogue: Catalogue): string {
  const message = explain(problem, catalogue.messageContext(row.shape, name));
  return message.length > LONGEST_MESSAGE ? `${message.slice(0, LONGEST_MESSAGE)}...` : message;
}

export function fullMessageOf(entry: Entry, catalogue: Catalogue): string {
  const { row, name } = entry;
  const label = name === "base" ? undefined : catalogue.messageContext(row.shape, name).attribute;
  return fullMessage(catalogue, rowName(catalogue, rowTitles(row, catalogue)), label, messageOf(entry, catalogue));
}

export class ErrorList implements Errors {
  readonly entries: Entry[] = [];

  constructor(
    private readonly rowAt: (path: string) => Row | undefined,
    private readonly catalogue: Catalogue,
    private readonly onUndoRemoval?: () => void,
  ) {}

  get size(): number {
    return this.entries.length;
  }

  get isFull(): boolean {
    return this.size > MOST_ERRORS;
  }

  /** Adds what a rule found. Past the limit, one error stands for all the rest. */
  addProblem(row: Row, name: string, problem: Problem): void {
    if (this.size < MOST_ERRORS) this.keep(row, name, problem);
    else if (!this.isFull) this.keep(this.rowAt("") as Row, "base", new Problem("too_many_errors"));
  }

  clear(): void {
    this.entries.length = 0;
  }

  retain(stays: (entry: Entry) => boolean): void {
    for (const entry of this.entries.splice(0)) if (stays(entry)) this.entries.push(entry);
  }

  private keep(row: Row, name: string, problem: Problem, path = joinPath(row.path, name)): void {
    const member = memberFor(row.shape, name);
    this.entries.push({ path, problem, row, name: member?.name ?? name, member });
  }

  add(path: string, message = "invalid", params: Data = {}): void {
    const problem = new Problem(message && !/[^a-z_]/.test(message) ? message : "invalid", params);
    problem.message = message;
    const own = path.endsWith("]") || !path ? this.rowAt(path) : undefined;
    const [owner, name] = splitOwner(path);
    const row = own ?? this.rowAt(owner);
    if (undoRemoval(this.rowAt(path) ?? row, message === "in_use")) this.onUndoRemoval?.();
    if (row) this.keep(row, own ? "base" : name, problem, path || "base");
    else this.entries.push({ path, problem, row: this.rowAt("") as Row, name, member: undefined });
  }

  *[Symbol.iterator](): Iterator<FormError> {
    for (const entry of this.entries) {
      const { code, params } = entry.problem;
      yield { path: entry.path, code, params, message: messageOf(entry, this.catalogue) };
    }
  }

  inLanguage(catalogue: Catalogue): Record<string, string[]> {
    const byPath = new Map<string, Set<string>>();
    for (const entry of this.entries) {
      byPath.set(entry.path, (byPath.get(entry.path) ?? new Set<string>()).add(messageOf(entry, catalogue)));
    }
    return Object.fromEntries(Array.from(byPath, ([path, messages]) => [path, [...messages]]));
  }

  toJSON(): Record<string, string[]> {
    return this.inLanguage(this.catalogue);
  }

  fullMessages(): string[] {
    return [...new Set(this.entries.map((entry) => fullMessageOf(entry, this.catalogue)))];
  }
}
