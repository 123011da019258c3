import ko from "knockout";
import { type Place, rowPlace, splitPath } from "../../model/paths.js";
import { isUntouched } from "../../model/row-edits.js";
import { type Data, type Id, memberFor, type Shape, toArray } from "../../model/shape.js";
import { isUpload } from "../../model/types/files.js";
import { typeOf } from "../../model/types/type.js";
import { type RowTitle, rowName } from "../../model/wording.js";
import { computedList } from "./deferred.js";
import type { FieldSlot } from "./field-slot.js";
import type { RowsSlot } from "./rows-slot.js";
import { Slot } from "./slot.js";
import { newIdentity } from "./submission.js";
import type { Tree } from "./tree.js";

export const NODE = Symbol();

/** The row behind a viewmodel of ours. */
export function nodeOf(viewmodel: unknown): RowNode | undefined {
  return (viewmodel as { [NODE]?: RowNode } | null | undefined)?.[NODE];
}

/** One record of the form. Errors and touched state hang on it, so they follow it wherever it moves. */
export class RowNode {
  viewmodel!: Data;
  id!: ko.Observable<Id | null>;
  /** The fields as stored, or as they were at first in a new row. */
  stored: Data = {};
  /** The version of a stored row that has one of its own. */
  version: string | undefined;
  /** `identity`, once it has been needed. */
  givenIdentity: string | undefined;
  readonly fields: FieldSlot[] = [];
  readonly collections: RowsSlot[] = [];
  readonly base: Slot = new Slot(this, "base");
  /** It is among its collection's rows, at `index`. */
  listed = false;
  index = 0;
  /** Something has happened to it, so its markup must be bound. Until then the server's markup is right as it is. */
  active = false;
  /** Called when it becomes active. */
  wakers: (() => void)[] = [];
  private others: Slot[] = [];
  private view: Data | undefined;
  private flag: ko.Observable<boolean> | undefined;
  private blank: ko.PureComputed<boolean> | undefined;
  private faults: ko.PureComputed<readonly Slot[]> | undefined;

  constructor(
    readonly tree: Tree,
    readonly shape: Shape,
    readonly collection?: RowsSlot,
    readonly key = "",
  ) {}

  get persisted(): boolean {
    return this.id() != null;
  }

  /** Names a new row to the server. Unlike its key, it stays the same in a page that is loaded again. */
  get identity(): string {
    this.givenIdentity ??= newIdentity();
    return this.givenIdentity;
  }

  get place(): Place {
    const { collection, shape, tree } = this;
    if (collection) return rowPlace(collection.row.place, collection.member, this.key);
    return { name: shape.name, id: tree.page.id ?? shape.name, path: "" };
  }

  /** It is in the form: neither it nor a row above it has been removed. */
  get attached(): boolean {
    return !this.collection || (this.listed && this.collection.row.attached);
  }

  get slots(): Slot[] {
    return [...this.fields, ...this.collections, this.base, ...this.others];
  }

  /** A name that the model lacks gets a slot too, so that no error is lost. */
  slot(name: string): Slot {
    const wanted = memberFor(this.shape, name)?.name ?? name;
    const known = this.slots.find((each) => each.name === wanted);
    return known ?? (this.others[this.others.push(new Slot(this, name)) - 1] as Slot);
  }

  /** The slots that show an error. */
  faultySlots(): readonly Slot[] {
    this.faults ??= computedList(() => {
      // A reply may name what had no slot until then.
      this.tree.rebased();
      return this.slots.filter((slot) => slot.messages().length);
    });
    return this.faults();
  }

  /** The typed values, as rules see them. Reading one is a dependency on it and on nothing else. */
  get record(): Data {
    if (!this.view) {
      const view = {};
      const define = (name: string, get: () => unknown): unknown =>
        Object.defineProperty(view, name, { get, enumerable: true });
      define("id", () => this.id() ?? undefined);
      for (const slot of this.fields) define(slot.name, () => slot.value());
      for (const slot of this.collections) define(slot.name, () => slot.records());
      this.view = view;
    }
    return this.view;
  }

  /** Its `_destroy` control is on. */
  get flagged(): ko.Observable<boolean> {
    this.flag ??= ko.observable(false);
    return this.flag;
  }

  /** Nothing has been typed in it, at any depth. */
  isBlank(): boolean {
    this.blank ??= ko.pureComputed(
      () =>
        isUntouched(this.shape, this.record, (shape) => this.tree.defaultsOf(shape), this.collection?.member.orderBy) &&
        !this.all().some((row) => row.fields.some((slot) => slot.state.failure)),
    );
    return this.blank();
  }

  /** A save will leave it out, though it is in the page. */
  isSkipped(): boolean {
    if (this.tree.hasFlags() && this.flagged()) return true;
    return this.collection?.member.rejectIf === "allBlank" && !this.persisted && this.isBlank();
  }

  /** Whether the browser runs its rules. Only the server knows if a `rejectIf` function skips a new row. */
  isChecked(): boolean {
    const { collection } = this;
    if (!collection) return true;
    // The server does not check a stored row that is not posted, and the visitor could not put it right.
    const ours = this.persisted
      ? this.tree.courier?.posts?.(collection) !== false
      : collection.member.rejectIf !== "server";
    return ours && !this.isSkipped() && collection.row.isChecked();
  }

  isDirty(): boolean {
    return this.slots.some((slot) => slot.isDirty());
  }

  /** This row and the rows below it that are in the form, parents first. */
  all(into: RowNode[] = []): RowNode[] {
    into.push(this);
    for (const slot of this.collections) for (const row of slot.rows()) row.all(into);
    return into;
  }

  /** The row at a path below this one. A stored row that was removed is found too. */
  rowAt(path: string): RowNode | undefined {
    return splitPath(path).reduce<RowNode | undefined>((row, { name, key }) => {
      const slot = row?.collections.find((each) => each.name === name);
      return slot?.byKey.get(slot.member.many ? (key as string) : "0");
    }, this);
  }

  private titles(): RowTitle[] {
    const { collection } = this;
    if (!collection) return [];
    const { many, label = "" } = collection.member;
    return [...collection.row.titles(), many ? [this.shape.label ?? "", this.index + 1] : [label]];
  }

  /** "Question 2, Choice 1". */
  get title(): string {
    return rowName(this.tree, this.titles());
  }

  /** Makes it a new row again, with all below it, because the stored one is gone. */
  forgetIds(): void {
    if (this.persisted) {
      this.givenIdentity = undefined;
      // Its stored files went with it, so they must not be listed as if a save would keep them.
      for (const slot of this.fields.filter(({ member }) => typeOf(member).file)) {
        const uploads = toArray(slot.value.peek()).filter(isUpload);
        this.stored = { ...this.stored, [slot.name]: slot.member.list ? [] : null };
        slot.assign(slot.member.list ? uploads : (uploads[0] ?? null));
      }
    }
    this.id(null);
    this.version = undefined;
    for (const slot of this.collections) {
      for (const row of new Set([...slot.baseline, ...slot.rows.peek()])) row.forgetIds();
      slot.baseline = [];
    }
  }

  activate(): void {
    if (this.active) return;
    this.active = true;
    this.collection?.row.activate();
    for (const wake of this.wakers.splice(0)) ko.ignoreDependencies(wake);
  }
}
