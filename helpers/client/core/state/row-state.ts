import ko from "knockout";
import { type Place, rowPlace, splitPath } from "../../../model/paths.js";
import { isUntouched } from "../../../model/row-edits.js";
import { blankOf } from "../../../model/rules/conditions.js";
import { type Data, type Id, memberFor, type Shape, toArray } from "../../../model/shape.js";
import { isUnsaved } from "../../../model/types/files.js";
import { typeOf } from "../../../model/types/type.js";
import { type RowTitle, rowName } from "../../../model/wording.js";
import { newIdentity } from "../saving/submission.js";
import type { Mapping } from "./classes.js";
import type { CollectionState } from "./collection-state.js";
import { computedList } from "./deferred.js";
import type { FieldState } from "./field-state.js";
import type { FormState } from "./form-state.js";
import { MemberState } from "./member-state.js";

export const ROW = Symbol();

/** The row behind a viewmodel of ours. */
export function rowOf(viewmodel: unknown): RowState | undefined {
  return (viewmodel as { [ROW]?: RowState } | null | undefined)?.[ROW];
}

/** One record of the form. Errors and touched state hang on it, so they follow it wherever it moves. */
export class RowState {
  viewmodel!: Data;
  /** Makes the id and the fields, if that was put off. */
  postponed: (() => void) | undefined;
  /** The members that `postponed` has made. */
  declare made: Data;
  /** The fields as stored, or as they were at first in a new row. */
  stored: Data = {};
  /** The version of a stored row that has one of its own. */
  version: string | undefined;
  /** The options that knockout-mapping was given for it. */
  mapping: Mapping | undefined;
  /** `identity`, once it has been needed. */
  givenIdentity: string | undefined;
  readonly collections: CollectionState[] = [];
  readonly base: MemberState = new MemberState(this, "base");
  /** The row is among its collection's rows, at `index`. */
  listed = false;
  index = 0;
  /** The row has been touched or changed, so its markup must be bound. Until then the server's markup is right. */
  active = false;
  /** Called when the row becomes active. */
  onActivate: (() => void)[] = [];
  #id!: ko.Observable<Id | null>;
  readonly #fields: FieldState[] = [];
  #others: MemberState[] = [];
  #view: Data | undefined;
  #flag: ko.Observable<boolean> | undefined;
  #blank: ko.PureComputed<boolean> | undefined;
  #faults: ko.PureComputed<readonly MemberState[]> | undefined;

  constructor(
    readonly formState: FormState,
    readonly shape: Shape,
    readonly collection?: CollectionState,
    readonly key = "",
  ) {}

  /** Does what was put off. */
  complete(): void {
    const make = this.postponed;
    this.postponed = undefined;
    if (make) ko.ignoreDependencies(make);
  }

  get id(): ko.Observable<Id | null> {
    this.complete();
    return this.#id;
  }

  set id(observable: ko.Observable<Id | null>) {
    this.#id = observable;
  }

  get fields(): FieldState[] {
    this.complete();
    return this.#fields;
  }

  get persisted(): boolean {
    return this.id() != null;
  }

  /** Names a new row to the server. Unlike its key, it stays the same in a page that is loaded again. */
  get identity(): string {
    this.givenIdentity ??= newIdentity();
    return this.givenIdentity;
  }

  get parent(): RowState | undefined {
    return this.collection?.row;
  }

  get place(): Place {
    const { collection, shape, formState } = this;
    if (collection) return rowPlace(collection.row.place, collection.member, this.key);
    return { name: formState.page.bare ? "" : shape.name, id: formState.page.id ?? shape.name, path: "" };
  }

  /** It is in the form: neither it nor a row above it has been removed. */
  get attached(): boolean {
    return !this.collection || (this.listed && this.collection.row.attached);
  }

  get members(): MemberState[] {
    return [...this.fields, ...this.collections, this.base, ...this.#others];
  }

  /** A name that the model lacks gets a state too, so that no error is lost. */
  stateOf(name: string): MemberState {
    const wanted = memberFor(this.shape, name)?.name ?? name;
    const known = this.members.find((each) => each.name === wanted);
    return known ?? (this.#others[this.#others.push(new MemberState(this, name)) - 1] as MemberState);
  }

  /** The members that show an error. */
  faultyMembers(): readonly MemberState[] {
    this.#faults ??= computedList(() => {
      // A reply may name a member that had no state until then.
      this.formState.storedChanged();
      return this.members.filter((memberState) => memberState.messages().length);
    });
    return this.#faults();
  }

  /** The typed values, as rules see them. Reading one is a dependency on it and on nothing else. */
  get record(): Data {
    if (!this.#view) {
      const view = {};
      const define = (name: string, get: () => unknown): unknown =>
        Object.defineProperty(view, name, { get, enumerable: true });
      define("id", () => this.id() ?? undefined);
      for (const field of this.fields)
        define(field.name, () => (field.meetsCondition() ? field.value() : blankOf(field.member)));
      for (const collectionState of this.collections) define(collectionState.name, () => collectionState.records());
      this.#view = view;
    }
    return this.#view;
  }

  /** The row's `_destroy` control is on. */
  get flagged(): ko.Observable<boolean> {
    this.#flag ??= ko.observable(false);
    return this.#flag;
  }

  /** Whether nothing has been typed in the members that count, at any depth. */
  isBlank(): boolean {
    this.#blank ??= ko.pureComputed(() => {
      const fields = this.fields.filter((field) => field.meetsCondition());
      const own = { ...this.shape, fields: fields.map(({ member }) => member), associations: [] };
      return (
        isUntouched(own, this.record, () => this.formState.defaultsOf(this.shape), this.collection?.member.orderBy) &&
        !fields.some(({ status }) => status.failure || status.unchosen) &&
        this.collections.every((each) => !each.meetsCondition() || each.live().every((row) => row.isBlank()))
      );
    });
    return this.#blank();
  }

  /** Whether a save will leave the row out, though it is in the page. */
  isSkipped(): boolean {
    if (this.formState.hasFlags() && this.flagged()) return true;
    return this.collection?.member.rejectIf === "allBlank" && !this.persisted && this.isBlank();
  }

  /** Whether the browser runs its rules. Only the server knows if a `rejectIf` function skips a new row. */
  isChecked(): boolean {
    const { collection } = this;
    if (!collection) return true;
    // The server does not check a stored row that is not posted, and the visitor could not put it right.
    const ours = this.persisted
      ? this.formState.transport?.posts?.(collection, this) !== false
      : collection.member.rejectIf !== "server";
    return ours && !this.isSkipped() && collection.row.isChecked();
  }

  isDirty(): boolean {
    return this.members.some(
      (memberState) => memberState.meetsCondition() && (memberState.isDirty() || memberState.status.unchosen),
    );
  }

  /** This row and the rows below it that are in the form, parents first. */
  all(into: RowState[] = []): RowState[] {
    into.push(this);
    for (const collectionState of this.collections) for (const row of collectionState.rows()) row.all(into);
    return into;
  }

  /** The row at a path below this one. A stored row that was removed is found too. */
  rowAt(path: string): RowState | undefined {
    return splitPath(path).reduce<RowState | undefined>((row, { name, key }) => {
      const collectionState = row?.collections.find((each) => each.name === name);
      return collectionState?.byKey.get(collectionState.member.many ? (key as string) : "0");
    }, this);
  }

  #titles(): RowTitle[] {
    const { collection } = this;
    if (!collection) return [];
    const { many, label = "" } = collection.member;
    return [...collection.row.#titles(), many ? [this.shape.label ?? "", this.index + 1] : [label]];
  }

  /** "Question 2, Choice 1". */
  get title(): string {
    return rowName(this.formState, this.#titles());
  }

  /** Makes it a new row again, with all below it, because the stored one is gone. */
  forgetIds(): void {
    if (this.persisted) {
      this.givenIdentity = undefined;
      // Its stored files went with it, so they must not be listed as if a save would keep them.
      for (const field of this.fields.filter(({ member }) => typeOf(member).file)) {
        const uploads = toArray(field.value.peek()).filter(isUnsaved);
        this.stored = { ...this.stored, [field.name]: field.member.list ? [] : null };
        field.assign(field.member.list ? uploads : (uploads[0] ?? null));
      }
    }
    this.id(null);
    this.version = undefined;
    for (const collectionState of this.collections) {
      for (const row of new Set([...collectionState.baseline, ...collectionState.rows.peek()])) row.forgetIds();
      collectionState.baseline = [];
    }
  }

  activate(): void {
    if (this.active) return;
    this.active = true;
    this.collection?.row.activate();
    for (const bindRows of this.onActivate.splice(0)) ko.ignoreDependencies(bindRows);
  }
}
