/** `fieldsFor` with an object or a list of them, which renders some of a collection's rows and not all. */
import { readRow } from "../../model/form/reading/read-rows.js";
import { Row } from "../../model/form/row.js";
import { nextKey } from "../../model/row-edits.js";
import { type Association, type Data, memberOf, toArray } from "../../model/shape.js";
import { UsageError, unknownName } from "../../model/usage-error.js";
import type { RowScope } from "../rendering.js";
import { plainRowFor } from "../subjects/plain-subject.js";
import { isRecord } from "../subjects/plain-values.js";

interface Call {
  readonly rows: readonly Row[];
  readonly render: (rows: readonly Row[]) => string;
}

/** What one call shows. */
export interface Chosen {
  readonly rows: readonly Row[];
  /** Goes at the end of the options of its `rows` binding. */
  readonly options: string;
  /** Goes after its rows. */
  readonly after: string;
  /** It is the first call for its collection, or has added a row. */
  readonly changesPosted: boolean;
}

/** The calls for one collection of one row. */
interface CollectionCalls {
  readonly parent: Row;
  readonly association: Association;
  readonly calls: Call[];
  readonly taken: Set<Row>;
  /** The rows by their values, by their record and by their id. */
  readonly index: Map<unknown, Row>;
}

// Unguessable, so that no text can be taken for a mark.
const MARK = `rows${crypto.randomUUID().slice(0, 8)}`;

function keysOf(rows: readonly Row[]): string {
  return `[${rows.map(({ key }) => `'${key}'`).join(", ")}]`;
}

/** The options of the `rows` binding for rows that are not in their collection's order. */
function orderOf(rows: readonly Row[]): string {
  return rows.some((row, at) => at && row.index < (rows[at - 1] as Row).index) ? `, order: ${keysOf(rows)}` : "";
}

/**
 * The rows that a form's calls have chosen. The last call for a collection also shows the rows that the visitor has
 * added, and will add. Which call that is shows only at the end, so each leaves a mark that `finish` replaces.
 */
export class ChosenRows {
  private readonly all: CollectionCalls[] = [];
  private readonly byParent = new Map<Row, CollectionCalls[]>();
  private readonly undos: (() => void)[] = [];

  private callsFor(parent: Row, association: Association): CollectionCalls {
    const siblings = this.byParent.get(parent) ?? [];
    const known = siblings.find((each) => each.association === association);
    if (known) return known;
    const index = new Map<unknown, Row>();
    for (const row of parent.rows(association.name))
      for (const key of [row.values, row.source, row.id?.toString()]) if (key !== undefined) index.set(key, row);
    const collection = { parent, association, calls: [], taken: new Set<Row>(), index };
    this.byParent.set(parent, [...siblings, collection]);
    this.all.push(collection);
    return collection;
  }

  /** Gives the form a row for an object that is none of its rows, for this rendering only. */
  private add({ rendering: { subject } }: RowScope, { parent, association }: CollectionCalls, object: Data): Row {
    const before = parent.rows(association.name) as Row[];
    const key = association.many ? String(nextKey(before.map((row) => row.key))) : "0";
    const row = subject.form
      ? readRow(new Row(association.model, parent, association, key), object, undefined, subject.form.reading)
      : plainRowFor(parent, association, object, key);
    parent.settle(association, association.many ? [...before, row] : [row]);
    this.undos.push(() => parent.settle(association, before));
    return row;
  }

  private rowOf(scope: RowScope, collection: CollectionCalls, object: unknown): Row | undefined {
    const { parent, association, index } = collection;
    const owner = `fieldsFor("${association.name}")`;
    if (!isRecord(object) || object instanceof Promise) {
      const given = object instanceof Promise ? "a promise. Add await" : String(object);
      throw new UsageError(`${owner} takes an object or a list of objects, but got ${given}.`);
    }
    const found = index.get(object) ?? (object.id == null ? undefined : index.get(String(object.id)));
    const { form } = scope.rendering.subject;
    if (found || !form) return found ?? this.add(scope, collection, object);
    if (object.id != null) {
      throw new UsageError(`${owner} got the id ${object.id}, which is not among the rows of the form's record.`);
    }
    const { fields, associations, name } = association.model;
    const names = Object.keys(object);
    // This is more likely a misspelt option than a record.
    if (names.length && !names.some((each) => memberOf(association.model, each))) {
      const known = ["spare", ...[...fields, ...associations].map((each) => each.name)];
      throw unknownName(`${owner} of ${name}`, "option or field", names[0] as string, known);
    }
    const [only] = association.many ? [] : parent.shown(association.name);
    // A submitted form has the row already, unless the visitor removed it.
    return only ?? (form.intent ? undefined : this.add(scope, collection, object));
  }

  choose(scope: RowScope, association: Association, objects: unknown, render: Call["render"]): Chosen {
    const collection = this.callsFor(scope.row, association);
    const { calls, taken } = collection;
    // A template's blank row has no rows to choose from, so its first call shows all that are added.
    if (scope.inert)
      return {
        rows: [],
        options: calls.push({ rows: [], render }) > 1 ? ", only: []" : "",
        after: "",
        changesPosted: false,
      };
    const added = this.undos.length;
    const found = toArray(objects).map((object) => this.rowOf(scope, collection, object));
    const rows = [...new Set(found)].filter((row): row is Row => !!row && !row.removed);
    for (const row of rows) taken.add(row);
    const mark = `${MARK}:${this.all.indexOf(collection)}:${calls.push({ rows, render }) - 1}`;
    return {
      rows,
      options: `${mark}:options`,
      after: `${mark}:after`,
      changesPosted: calls.length === 1 || this.undos.length > added,
    };
  }

  private textFor({ parent, association, calls, taken }: CollectionCalls, at: number, part: string): string {
    const { rows, render } = calls[at] as Call;
    if (at < calls.length - 1) return part === "after" ? "" : `, only: ${keysOf(rows)}${orderOf(rows)}`;
    const shown = parent.shown(association.name);
    // What was typed into a row may be why no call chooses it now, and it must not be lost.
    const added = shown.filter((row) => (!row.source || row.raw) && !taken.has(row));
    if (part === "after") return this.finish(render(added));
    const own = new Set([...rows, ...added]);
    const others = shown.filter((row) => !own.has(row));
    return (others.length ? `, except: ${keysOf(others)}` : "") + orderOf([...own]);
  }

  /** Replaces the marks in a form's markup. */
  finish(markup: string): string {
    if (!this.all.length) return markup;
    return markup.replace(new RegExp(`${MARK}:(\\d+):(\\d+):(options|after)`, "g"), (_, collection, call, part) =>
      this.textFor(this.all[collection] as CollectionCalls, +call, part),
    );
  }

  /** Takes the added rows out of the form again, because it may be saved or rendered once more. */
  undo(): void {
    for (const undo of this.undos.reverse()) undo();
  }
}
