import { type Catalogue, catalogueFor } from "../catalogue.js";
import type { Envelope } from "../input/envelope.js";
import { splitOwner, splitPath } from "../paths.js";
import { readRowIntent } from "../row-edits.js";
import { type Context, type Data, type Id, isAssociation, memberOf, membersOf, type ServerShape } from "../shape.js";
import type { StoreQuestions } from "../store.js";
import { UsageError, unknownName } from "../usage-error.js";
import { readRefresh } from "../wire/choices.js";
import type { Move } from "../wire/steps.js";
import { type EarlierSave, SCRIPT_TOKEN } from "../wire/submission.js";
import { inZones } from "../zones.js";
import { type Changes, changesOf } from "./changes.js";
import { loadChoices } from "./choices/load-choices.js";
import { Offers } from "./choices/offers.js";
import { derive } from "./derived/derive.js";
import { displayValue } from "./display.js";
import { ErrorList } from "./errors.js";
import type { Form } from "./form.js";
import type { KeptFiles } from "./kept-files.js";
import { editRows } from "./reading/edit-rows.js";
import type { Reading } from "./reading/read-fields.js";
import { readRow } from "./reading/read-rows.js";
import { Row } from "./row.js";
import { moveOf, shownStep } from "./steps.js";
import { submissionName } from "./submissions/names.js";
import type { Receipt, Sender } from "./submissions/receipt.js";
import { readRowVersions, versionOf } from "./submissions/versions.js";

/** What stands behind a `Form`. The builder, the routes and the store read the parts that are not public. */
export class FormState {
  readonly catalogue: Catalogue;
  readonly errors: ErrorList;
  readonly ids: Record<string, Id> = {};
  root!: Row;
  version: string | undefined;
  /** The record changed after the page was rendered. `root` is read against the newer one. */
  stale = false;
  /** This submission was saved already, so a store must answer it without writing. */
  replayed = false;
  /** Another attempt under the script's token was saved, so this one is not. */
  earlier: EarlierSave | undefined;
  /** The receipt of an earlier update from the same page, which this one continues. */
  replaces: Receipt | undefined;
  sender: Sender | undefined;
  /** Set by a route that keeps uploads through a failed save. */
  keptFiles: KeptFiles | undefined;
  /** The rules have run. */
  checked = false;
  /** The row that a row edit added or moved. */
  focus: Row | undefined;
  failure: { readonly status: number; readonly cause: unknown } | undefined;
  store: StoreQuestions | undefined;
  /** What `load` has fetched, by the field or lookup that it is for. */
  loaded: Map<object, unknown> | undefined;
  /** The paths of the fields that lost a value when their choices were refreshed. */
  dropped: Set<string> | undefined;
  /** The answers to the questions of a check, by name. */
  answers: Data | undefined;
  /** The change of step that the request asks for. */
  readonly move: Move | undefined;
  private paths: Map<string, Row> | undefined;
  private owners: Map<object, Row> | undefined;
  private changed: Changes | undefined;
  private content: Promise<string> | undefined;
  /** The id of the record that the route gave. After a conflict, `root` may be another. */
  readonly givenId: Id | undefined;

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
    this.readAgainst(record);
    this.givenId = this.root.id;
    this.move = moveOf(this);
    this.version = envelope?.version ?? versionOf(model, record);
  }

  /** Reads what was posted against a record, and makes the row edit that was asked for. */
  readAgainst(record: object | null | undefined): void {
    const { model, envelope, reading } = this;
    this.paths = this.owners = this.changed = undefined;
    reading.rowCount = 0;
    const shape = inZones(model, reading.context, envelope?.posted);
    this.root = readRow(new Row(shape), (record ?? undefined) as Data | undefined, envelope?.posted, reading);
    readRowVersions(this.root, envelope?.versions);
    const edit = envelope && readRowIntent(envelope.intent);
    if (edit) this.focus = editRows(this.root, edit.action, edit.path, reading, edit.values);
    derive(this.root, reading);
  }

  /** The script asks what became of its token, and posts no field. */
  get asksAboutToken(): boolean {
    return (
      this.intent === "check" && !this.envelope?.posted.size && !!this.envelope?.submission?.startsWith(SCRIPT_TOKEN)
    );
  }

  /** The route gave no record, but an earlier save of this form had made one. */
  get foundRecord(): boolean {
    return this.persisted && this.givenId === undefined;
  }

  /** The page shows where the form differs from what is stored. In steps, the save is some pages after the conflict. */
  get showsStored(): boolean {
    return this.stale || (this.persisted && !!this.envelope?.afterConflict);
  }

  get step(): string | undefined {
    return this.model.steps && shownStep(this).name;
  }

  get intent(): Form["intent"] {
    if (this.move) return "edit";
    const intent = this.envelope?.intent;
    return intent && (readRowIntent(intent) || readRefresh(intent)) ? "edit" : (intent as Form["intent"]);
  }

  get ok(): boolean {
    return this.checked && this.intent === "save" && !this.errors.size;
  }

  get status(): number {
    if (this.failure) return this.failure.status;
    if (this.stale) return 409;
    if (this.move) return this.errors.size ? 422 : 200;
    return this.errors.size && this.intent !== "check" && this.intent !== "edit" ? 422 : 200;
  }

  get values(): Data {
    return this.root.values;
  }

  /** Throws for a form that came from a query, because a link must not be able to save. */
  private checkSavable(): void {
    if (this.reading.isQuery) throw new UsageError("A form from readQuery cannot be saved. Read a POST with readForm.");
  }

  /** Throws for a form that `caller` must not treat as one to save. */
  checkOk(caller: string): void {
    this.checkSavable();
    if (this.ok) return;
    throw new UsageError(`${caller} needs a form that is ok. First: if (!form.ok) return renderForm(res, view, form).`);
  }

  get changes(): Changes {
    this.checkSavable();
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

  async load(): Promise<void> {
    await loadChoices(this);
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
    if (row && field)
      return displayValue(row.shape, field, row.value(name), this.catalogue, new Offers(this).choices(row, field));
    throw unknownName(this.model.name, "field", path, row?.shape.fields.map((each) => each.name) ?? []);
  }

  active(path: string): boolean {
    const [owner, name] = splitOwner(path);
    const row = this.rowAt(owner);
    if (row && memberOf(row.shape, name)) return row.isActive(name);
    throw unknownName(this.model.name, "member", path, row ? membersOf(row.shape).map((each) => each.name) : []);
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
    if (current !== this.record) this.readAgainst(current);
    this.markStale("stale");
  }

  /** The form now shows what is stored beside what was typed, so its next save is made from the present versions. */
  markStale(message: string): void {
    this.stale = true;
    this.version = versionOf(this.model, this.record);
    for (const row of this.root.all()) if (row.version !== undefined) row.version = versionOf(row.shape, row.source);
    this.errors.add("base", message);
  }

  fail(status: number, message: string, cause?: unknown): void {
    this.failure = { status, cause };
    this.errors.add("base", message);
  }

  async submission(): Promise<string | undefined> {
    if (this.envelope?.submission) this.content ??= submissionName(this, this.envelope);
    return this.content;
  }
}

/** The state behind a form that an application hands back. */
export function stateOf(form: unknown, caller: string): FormState {
  if (form instanceof FormState) return form;
  const hint = form instanceof Promise ? "It got a promise: add await." : "Make one with Model.form(record).";
  throw new UsageError(`${caller} needs a form. ${hint}`);
}
