import type { Params } from "../input/params.js";
import { rowPath } from "../paths.js";
import type { Problem } from "../problem.js";
import type { Association, Data, Id, Shape } from "../shape.js";

/** What the server decides about a record, whatever was posted. */
export interface Decided {
  readonly scope?: Data;
  /** The values of `set` are still to come. */
  readonly awaitsSet?: boolean;
}

const NO_ROWS: readonly Row[] = [];

/** One record of a form's tree. What is stored, what was posted and what that means are kept apart. */
export class Row {
  readonly path: string;
  /** The record as the application gave it, undeclared columns included. */
  source: Data | undefined;
  /** The declared fields of `source`, typed. */
  stored: Data | undefined;
  posted: Params | undefined;
  /** The typed values after the changes: this row's part of `form.values`. */
  readonly values: Data = {};
  /** Values that rules see and `values` leaves out: confirmations, and files that stay as they are. */
  unlisted: Data | undefined;
  /** The input that each field was read from. */
  raw: Data | undefined;
  /** Why a field's input is no value. */
  failures: Map<string, Problem> | undefined;
  /** Some input in this row or below it is no value. */
  failed = false;
  /** The members whose `when` does not hold, with the value that each field has in the page all the same. */
  hidden: Map<string, { readonly value?: unknown; readonly isListed?: boolean }> | undefined;
  /** Why a computed field has no value: its result does not fit its type, or its function threw. */
  uncomputed: Map<string, Problem | { readonly thrown: unknown }> | undefined;
  /** Each association's rows in order, removed and skipped ones included. */
  children: Map<string, Row[]> | undefined;
  id: Id | undefined;
  /** For a stored row that has a version of its own, the one that the visitor saw. */
  version: string | undefined;
  removed = false;
  /** Left out by `rejectIf`, or by its association's `when`. It is still shown. */
  skipped = false;
  /** Posted with an id that its parent does not have. */
  unknown = false;
  /** A stored row that `fieldsFor` left out, and that the page names only to keep its place. */
  offPage = false;
  /** Its place among the rows that are shown. */
  index = 0;
  /** The value for the association's `orderBy` column. */
  position: number | undefined;
  /** On the root: what the route has decided about the record. */
  decided: Decided | undefined;

  constructor(
    readonly shape: Shape,
    readonly parent?: Row,
    readonly association?: Association,
    readonly key = "",
  ) {
    this.path = parent && association ? rowPath(parent.path, association, key) : "";
  }

  get persisted(): boolean {
    return this.id !== undefined;
  }

  get root(): Row {
    return this.parent?.root ?? this;
  }

  /** Neither this row nor one above it is removed or skipped. */
  get isLive(): boolean {
    return !this.removed && !this.skipped && (this.parent?.isLive ?? true);
  }

  /** What rules are given as the record. */
  get record(): Data {
    return this.unlisted ? { ...this.values, ...this.unlisted } : this.values;
  }

  value(name: string): unknown {
    return this.values[name] ?? this.unlisted?.[name] ?? null;
  }

  /** What a field's control holds. That is its value, unless its `when` has blanked it. */
  entered(name: string): unknown {
    return this.hidden?.has(name) ? (this.hidden.get(name)?.value ?? null) : this.value(name);
  }

  /** Whether a member counts: its `when` holds, and so does that of each association above it. */
  isActive(name: string): boolean {
    return !this.hidden?.has(name) && (!this.association || !!this.parent?.isActive(this.association.name));
  }

  rows(name: string): readonly Row[] {
    return this.children?.get(name) ?? NO_ROWS;
  }

  shown(name: string): Row[] {
    return this.rows(name).filter((row) => !row.removed);
  }

  /** The rows that a save keeps. */
  live(name: string): Row[] {
    return this.rows(name).filter((row) => !row.removed && !row.skipped);
  }

  /** Takes an association's rows, numbers them, and puts the live ones in `values`. */
  settle(association: Association, rows: Row[]): void {
    this.children ??= new Map();
    this.children.set(association.name, rows);
    const live: Data[] = [];
    let index = 0;
    for (const row of rows) {
      if (row.removed) continue;
      row.index = index++;
      if (!row.skipped) live.push(row.values);
    }
    this.values[association.name] = association.many ? live : (live[0] ?? null);
  }

  /** This row and every row below it, parents first. */
  all(into: Row[] = []): Row[] {
    into.push(this);
    for (const rows of this.children?.values() ?? []) for (const row of rows) row.all(into);
    return into;
  }
}
