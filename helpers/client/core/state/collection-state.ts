import ko from "knockout";
import type { Problem } from "../../../model/problem.js";
import { canRemove, moveRow } from "../../../model/row-edits.js";
import { runRules } from "../../../model/rules/run.js";
import { type Association, type Data, toArray } from "../../../model/shape.js";
import { type PostedRow, rowsToPost } from "../../../model/wire/rows.js";
import { differingSpan, sameList } from "../../shared/arrays.js";
import { restoreRow, serialize } from "../merging/snapshot.js";
import type { BuildOptions } from "./build-row.js";
import { isValues } from "./mapping.js";
import { MemberState } from "./member-state.js";
import { stateOf, withState } from "./observable-state.js";
import { type RowState, rowOf } from "./row-state.js";

const MOST_UNDONE = 20;

/** A `hasMany` or `hasOne` of one row. Code changes the viewmodel's observable, and `rows` follows it. */
export class CollectionState extends MemberState {
  declare readonly member: Association;
  value!: ko.Observable<unknown>;
  readonly rows = ko.observable<readonly RowState[]>([]);
  /** The rows as stored. Those of them that are not live any more are the removed ones. */
  baseline: readonly RowState[] = [];
  readonly byKey = new Map<string, RowState>();
  /** The viewmodel's own constructor is running, and may fill the observable as it likes. */
  paused = false;
  freshKey = 0;
  private subscription: ko.Subscription | undefined;

  adopt(observable: ko.Observable<unknown>): void {
    this.subscription?.dispose();
    (stateOf(observable) as CollectionState | undefined)?.subscription?.dispose();
    this.value = withState(observable, this);
    this.subscription = observable.subscribe(this.follow, this, "spectate");
  }

  /** Builds a row that is not in the collection yet. */
  create(data: Data, buildOptions: BuildOptions = {}, key = String(this.freshKey++)): RowState {
    const { formState } = this.row;
    const { model, many } = this.member;
    const how = { ...buildOptions, collection: this, key: many ? key : "0" };
    return formState.buildRow(model, data, how);
  }

  /** A row that the page adds is a new one, even if its values were copied from a stored one. */
  #createNew(data: Data, buildOptions?: BuildOptions): RowState {
    const row = this.create(data, { overwrite: false, ...buildOptions });
    row.forgetIds();
    return row;
  }

  /**
   * The row for whatever was put in the observable: one of ours, plain values, or an instance of the page's.
   * What has the id of a row that it takes the place of is that row, with other values.
   */
  #rowFor(item: Data, leaving: Map<string, RowState>): RowState {
    const node = rowOf(item);
    if (node?.collection === this) return node;
    const data = node ? serialize(node) : item;
    const id = String(ko.unwrap(data.id));
    const same = !node && leaving.get(id);
    if (!same) return isValues(data) ? this.#createNew(data) : this.#createNew({}, { viewmodel: data });
    leaving.delete(id);
    ko.ignoreDependencies(() => restoreRow(same, isValues(data) ? data : ko.toJS(data)));
    return same;
  }

  /** Takes the rows that the collection starts with. */
  start(rows: readonly RowState[]): void {
    this.baseline = rows;
    this.#settle(rows, this.rows.peek());
    this.set(rows);
  }

  set(rows: readonly RowState[]): void {
    const items = rows.map((row) => row.viewmodel);
    if (!sameList(toArray(this.value.peek()), items)) this.value(this.member.many ? items : (items[0] ?? null));
  }

  #settle(rows: readonly RowState[], gone: readonly RowState[]): void {
    for (const row of gone) {
      row.listed = false;
      if (row.id.peek() == null) this.byKey.delete(row.key);
    }
    rows.forEach((row, index) => {
      if (!row.listed) this.byKey.set(row.key, row);
      row.listed = true;
      row.index = index;
    });
    this.row.formState.size += rows.length - this.rows.peek().length;
    this.rows(rows);
  }

  /** The rows that the observable asks for: those of `before` that stay, and a row for each other item. */
  #wanted(before: readonly RowState[], items: readonly Data[]): [rows: RowState[], unwanted: RowState[]] {
    const [start, endBefore, endAfter] = differingSpan(before, items, (row, item) => row.viewmodel === item);
    const [old, given] = [before.slice(start, endBefore), new Set(items.slice(start, endAfter))];
    const leaving = old.filter((row) => row.id.peek() != null && !given.has(row.viewmodel));
    const byId = new Map(leaving.map((row) => [String(row.id.peek()), row]));
    const middle = new Set([...given].map((item) => this.#rowFor(Object(item), byId)));
    // A row that is put in a second time has moved.
    const others = (rows: readonly RowState[]): RowState[] => rows.filter((row) => !middle.has(row));
    return [[...others(before.slice(0, start)), ...middle, ...others(before.slice(endBefore))], others(old)];
  }

  /** Brings `rows` in line with the observable, and the observable in line with what the server would accept. */
  follow(): void {
    const { formState } = this.row;
    const { many } = this.member;
    const held = this.value.peek();
    if (this.paused) return;
    if (many && !Array.isArray(held)) return void this.value([...toArray(held)]);
    const before = this.rows.peek();
    const items = toArray(held) as Data[];
    const [rows, unwanted] = this.#wanted(before, items);
    const gone = unwanted.filter((row) => {
      const stays = !formState.quiet && !canRemove(this.member, row.id.peek() != null);
      if (stays) rows.splice(row.index, many ? 0 : 1, row);
      return !stays;
    });
    if (many) {
      // In place, because Knockout is about to hand this array to its subscribers.
      items.length = 0;
      for (const row of rows) items.push(row.viewmodel);
    }
    if (!sameList(rows, before)) ko.ignoreDependencies(() => this.#edited(rows, gone));
    if (!many) this.set(this.rows.peek());
  }

  #edited(rows: readonly RowState[], gone: readonly RowState[]): void {
    const { formState } = this.row;
    // Adding the first of two required rows must not show the error yet.
    const touched = !formState.quiet && (gone.length > 0 || !this.ownProblems().length);
    this.changed();
    this.row.activate();
    this.#settle(rows, gone);
    if (touched) this.update({ touched });
    const undoable = formState.undoable().filter((row) => !row.listed);
    formState.undoable((formState.quiet ? undoable : undoable.concat(gone)).slice(-MOST_UNDONE));
    formState.edits.notifySubscribers(this);
  }

  add(data: Data = {}, buildOptions?: BuildOptions): RowState {
    return this.insert(this.#createNew(data, buildOptions), this.rows.peek().length);
  }

  insert(row: RowState, index = row.index): RowState {
    if (!this.member.many) this.value(row.viewmodel);
    else if (!row.listed) (this.value as ko.ObservableArray).splice(index, 0, row.viewmodel);
    return row;
  }

  remove(row: RowState): void {
    if (!row.listed) return;
    if (this.member.many) (this.value as ko.ObservableArray).splice(row.index, 1);
    else this.value(null);
  }

  move(row: RowState, direction: "up" | "down"): boolean {
    const items = [...toArray(this.value.peek())];
    const moved = moveRow(items, row.viewmodel, direction);
    if (moved) this.value(items);
    return moved;
  }

  /** Stored rows that a save will remove. */
  removed(): RowState[] {
    return this.baseline.filter((row) => row.persisted && !row.listed);
  }

  /** What a save posts of these rows, which by default are the live and the removed ones. */
  posted(rows: readonly RowState[] = [...this.rows.peek(), ...this.removed()]): (PostedRow & { row?: RowState })[] {
    const all = rows.map((row) => ({ row, key: row.key, id: row.id.peek(), removed: !row.listed }));
    return rowsToPost(this.member, all, this.baseline.length > 0);
  }

  /** The rows that a save will keep. */
  live(): readonly RowState[] {
    const rows = this.rows();
    return this.member.rejectIf || this.row.formState.hasFlags() ? rows.filter((row) => !row.isSkipped()) : rows;
  }

  records(): Data[] | Data | null {
    const records = this.meetsCondition() ? this.live().map((row) => row.record) : [];
    return this.member.many ? records : (records[0] ?? null);
  }

  protected override runRules(): readonly Problem[] {
    const live = this.live();
    const problems = runRules(this.rules, this.records(), this.subject, this.later);
    // A problem names its row by key, because a move changes the index.
    return problems.map((problem) => Object.assign(problem, { key: live[problem.row ?? -1]?.key }));
  }

  blaming(row: RowState, name: string): readonly Problem[] {
    return this.found().filter((each) => (each as { key?: string }).key === row.key && (each.field ?? "base") === name);
  }

  override isDirty(): boolean {
    this.row.formState.storedChanged();
    const live = this.live();
    const stored = this.baseline.filter((row) => row.persisted || !row.isSkipped());
    return !sameList(live, stored) || live.some((row) => row.isDirty());
  }
}
