import { type Catalogue, catalogueFor } from "../catalogue.js";
import type { Envelope } from "../input/envelope.js";
import { splitOwner, splitPath } from "../paths.js";
import { readRowIntent } from "../row-edits.js";
import { type Context, type Data, type Id, isAssociation, memberOf, type ServerShape } from "../shape.js";
import type { StoreQuestions } from "../store.js";
import { UsageError, unknownName } from "../usage-error.js";
import { type Changes, changesOf } from "./changes.js";
import { digest } from "./digest.js";
import { displayValue } from "./display.js";
import { ErrorList } from "./errors.js";
import type { Form } from "./form.js";
import type { Reading } from "./read-fields.js";
import { readRow } from "./read-rows.js";
import { Row } from "./row.js";

export function versionOf(model: ServerShape, record: object | null | undefined): string | undefined {
  const version = (record as Data | undefined)?.[model.version];
  return version == null ? undefined : version instanceof Date ? version.toISOString() : String(version);
}

/** What stands behind a `Form`. The builder, the routes and the store read the parts that are not public. */
export class FormState {
  readonly catalogue: Catalogue;
  readonly errors: ErrorList;
  readonly ids: Record<string, Id> = {};
  root: Row;
  version: string | undefined;
  /** The record changed after the page was rendered. `root` is read against the newer one. */
  stale = false;
  /** This submission was saved already, so a store must answer it without writing. */
  replayed = false;
  /** The rules have run. */
  checked = false;
  /** The row that a row edit added or moved. */
  focus: Row | undefined;
  failure: { readonly status: number; readonly cause: unknown } | undefined;
  store: StoreQuestions | undefined;
  private paths: Map<string, Row> | undefined;
  private owners: Map<object, Row> | undefined;
  private changed: Changes | undefined;

  constructor(
    readonly model: ServerShape,
    record: object | null | undefined,
    locale: string | undefined,
    readonly reading: Reading,
    readonly envelope?: Envelope,
  ) {
    this.catalogue = catalogueFor(locale);
    this.errors = new ErrorList(
      (path) => this.rowAt(path),
      this.catalogue,
      () => {
        this.changed = undefined;
      },
    );
    this.root = this.read(record);
    this.version = envelope?.version ?? versionOf(model, record);
  }

  private read(record: object | null | undefined): Row {
    this.paths = this.owners = this.changed = undefined;
    this.reading.rowCount = 0;
    return readRow(new Row(this.model), (record ?? undefined) as Data | undefined, this.envelope?.posted, this.reading);
  }

  get intent(): Form["intent"] {
    const intent = this.envelope?.intent;
    return intent && readRowIntent(intent) ? "edit" : (intent as Form["intent"]);
  }

  get ok(): boolean {
    return this.checked && this.intent === "save" && !this.errors.size;
  }

  get status(): number {
    if (this.failure) return this.failure.status;
    if (this.stale) return 409;
    return this.errors.size && this.intent !== "check" && this.intent !== "edit" ? 422 : 200;
  }

  get values(): Data {
    return this.root.values;
  }

  get changes(): Changes {
    this.changed ??= changesOf(this.root);
    return this.changed;
  }

  get record(): Data | undefined {
    return this.root.source;
  }

  get persisted(): boolean {
    return this.root.persisted;
  }

  get locale(): string {
    return this.catalogue.locale;
  }

  get context(): Context {
    return this.reading.context;
  }

  /** A `hasOne` that was replaced has two rows at one path, and the new one is found. */
  rowAt(path: string): Row | undefined {
    if (!path) return this.root;
    this.paths ??= new Map(this.root.all().map((row) => [row.path, row]));
    return this.paths.get(path);
  }

  pathOf(values: object): string {
    this.owners ??= new Map(this.root.all().map((row) => [row.values, row]));
    const row = this.owners.get(values);
    if (!row) throw new UsageError("pathOf takes a row of this form's values, not a copy of one.");
    return row.path;
  }

  display(path: string): string {
    const [owner, name] = splitOwner(path);
    const row = this.rowAt(owner);
    const field = row?.shape.fields.find((each) => each.name === name);
    if (row && field) return displayValue(row.shape, field, row.value(name), this.catalogue, this.context);
    throw unknownName(this.model.name, "field", path, row?.shape.fields.map((each) => each.name) ?? []);
  }

  label(path?: string): string {
    let shape = this.model;
    let label = this.catalogue.modelLabel(shape);
    for (const { name } of splitPath(path ?? "")) {
      const member = memberOf(shape, name);
      if (!member) throw unknownName(shape.name, "field", name, shape.names);
      label = this.catalogue.label(shape, member);
      if (isAssociation(member)) shape = member.model as ServerShape;
    }
    return label;
  }

  conflict(current: object | null): void {
    if (!current) {
      this.fail(409, "deleted");
      return;
    }
    if (current !== this.record) this.root = this.read(current);
    this.stale = true;
    this.version = versionOf(this.model, current);
    this.errors.add("base", "stale");
  }

  fail(status: number, message: string, cause?: unknown): void {
    this.failure = { status, cause };
    this.errors.add("base", message);
  }

  async submission(): Promise<string | undefined> {
    const { submission, version, posted } = this.envelope ?? {};
    return submission && digest([submission, this.model.name, this.root.id, version, posted]);
  }
}

/** The state behind a form that an application hands back. */
export function stateOf(form: unknown, caller: string): FormState {
  if (form instanceof FormState) return form;
  const hint = form instanceof Promise ? "It got a promise: add await." : "Make one with Model.form(record).";
  throw new UsageError(`${caller} needs a form. ${hint}`);
}
