import ko from "knockout";
import type { Problem } from "../../model/problem.js";
import { canRemove, moveRow, nextKey } from "../../model/row-edits.js";
import { runRules } from "../../model/rules/run.js";
import { type Association, type Data, toArray } from "../../model/shape.js";
import { type Building, buildRow, isBlankObject, mappingOf, withoutIds } from "./build.js";
import { differingSpan, sameList } from "./lists.js";
import { withState } from "./observable-state.js";
import { nodeOf, type RowNode } from "./row-node.js";
import { Slot } from "./slot.js";
import { serialize } from "./snapshot.js";

const MOST_UNDONE = 20;

/** A `hasMany` or `hasOne` of one row. The viewmodel's observable leads, and `rows` follows it. */
export class RowsSlot extends Slot {
  declare readonly member: Association;
  value!: ko.Observable<unknown>;
  readonly rows = ko.observable<readonly RowNode[]>([]);
  /** The rows as stored. Those of them that are not live any more are the removed ones. */
  baseline: readonly RowNode[] = [];
  readonly byKey = new Map<string, RowNode>();
  /** The viewmodel's own constructor is running, and may fill the observable as it likes. */
  paused = false;
  private freshKey = 0;
  private subscription: ko.Subscription | undefined;

  adopt(observable: ko.Observable<unknown>): void {
    this.subscription?.dispose();
    this.value = withState(observable, this);
    this.subscription = observable.subscribe(this.follow, this, "spectate");
  }

  /** Builds a row that is not in the collection yet. It gets `key` unless that is taken. */
  create(data: Data, building: Building = {}, key?: string): RowNode {
    const { tree } = this.row;
    const { model, many } = this.member;
    const free = key !== undefined && !this.byKey.has(key) ? key : String(this.freshKey);
    this.freshKey = Math.max(this.freshKey, nextKey([free]));
    const how = { ...mappingOf(this), ...building, collection: this, key: many ? free : "0" };
    return ko.ignoreDependencies(() => tree.quietly(() => buildRow(tree, model, data, how)));
  }

  /** The row for whatever was put in the observable: one of ours, plain values, or an instance of the page's. */
  rowFor(item: unknown): RowNode {
    const node = nodeOf(item);
    if (node?.collection === this) return node;
    const data = node ? serialize(node) : item;
    return isBlankObject(data) ? this.create(withoutIds(data ?? {})) : this.create({}, { viewmodel: data as Data });
  }

  /** Takes the rows that the collection starts with. */
  start(rows: readonly RowNode[]): void {
    this.baseline = rows;
    this.byKey.clear();
    this.settle(rows, 0, rows, []);
    this.set(rows);
  }

  set(rows: readonly RowNode[]): void {
    const items = rows.map((row) => row.viewmodel);
    if (!sameList(toArray(this.value.peek()), items)) this.value(this.member.many ? items : (items[0] ?? null));
  }

  private settle(rows: readonly RowNode[], from: number, added: readonly RowNode[], gone: readonly RowNode[]): void {
    for (const row of gone) {
      row.listed = false;
      if (!row.persisted) this.byKey.delete(row.key);
    }
    for (const row of added) {
      row.listed = true;
      this.byKey.set(row.key, row);
    }
    for (let index = from; index < rows.length; index++) (rows[index] as RowNode).index = index;
    this.row.tree.size += added.length - gone.length;
    this.rows(rows);
  }

  /** Brings `rows` in line with the observable, and the observable in line with what the server would accept. */
  follow(): void {
    const { tree } = this.row;
    const before = this.rows.peek();
    const items = toArray(this.value.peek()) as unknown[];
    const [start, endBefore, endAfter] = differingSpan(before, items, (row, item) => row.viewmodel === item);
    if (this.paused || (start === endBefore && start === endAfter)) return;
    const middle = new Set(items.slice(start, endAfter).map((item) => this.rowFor(item)));
    const outside = (rows: readonly RowNode[]): RowNode[] => rows.filter((row) => !middle.has(row));
    // A row that is put in a second time has moved.
    const moved = [...middle].some((row) => row.listed && (row.index < start || row.index >= endBefore));
    const [head, tail] = [before.slice(0, start), before.slice(endBefore)];
    let rows = (moved ? outside(head) : head).concat([...middle], moved ? outside(tail) : tail);
    const gone = outside(before.slice(start, endBefore)).filter((row) => {
      const stays = !tree.quiet && !canRemove(this.member, row.persisted);
      if (stays) rows = this.member.many ? rows.toSpliced(row.index, 0, row) : [row];
      return !stays;
    });
    const added = (this.member.many ? [...middle] : rows).filter((row) => !row.listed);
    const touched = !tree.quiet && (gone.length > 0 || !ko.ignoreDependencies(() => this.ownProblems().length));
    if (this.member.many && (rows.length !== items.length || added.length || moved)) {
      items.length = rows.length;
      for (let at = moved ? 0 : start; at < rows.length; at++) items[at] = rows[at]?.viewmodel;
    }
    this.changed();
    this.row.activate();
    this.settle(rows, moved ? 0 : start, added, gone);
    if (!this.member.many) this.set(rows);
    if (touched) this.update({ touched });
    const undoable = tree.undoable.peek().filter((row) => !row.listed);
    tree.undoable((tree.quiet ? undoable : undoable.concat(gone)).slice(-MOST_UNDONE));
    tree.edits.notifySubscribers(this);
  }

  add(data: Data = {}, building?: Building): RowNode {
    return this.insert(this.create(withoutIds(data), building), this.rows.peek().length);
  }

  insert(row: RowNode, index = row.index): RowNode {
    if (!this.member.many) this.value(row.viewmodel);
    else if (!row.listed) (this.value as ko.ObservableArray).splice(index, 0, row.viewmodel);
    return row;
  }

  remove(row: RowNode): void {
    if (!row.listed) return;
    if (this.member.many) (this.value as ko.ObservableArray).splice(row.index, 1);
    else this.value(null);
  }

  move(row: RowNode, direction: "up" | "down"): boolean {
    const items = [...toArray(this.value.peek())];
    const moved = moveRow(items, row.viewmodel, direction);
    if (moved) this.value(items);
    return moved;
  }

  /** Stored rows that a save will remove. */
  removed(): RowNode[] {
    return this.baseline.filter((row) => row.persisted && !row.listed);
  }

  /** The rows that a save will keep. */
  live(): readonly RowNode[] {
    const rows = this.rows();
    return this.member.rejectIf || this.row.tree.hasFlags() ? rows.filter((row) => !row.isSkipped()) : rows;
  }

  records(): Data[] | Data | null {
    const records = this.live().map((row) => row.record);
    return this.member.many ? records : (records[0] ?? null);
  }

  protected override runRules(): readonly Problem[] {
    const live = this.live();
    const problems = runRules(this.rules, this.records(), this.subject, this.later);
    // The key holds after a move, and the index does not.
    return problems.map((problem) => Object.assign(problem, { key: live[problem.row ?? -1]?.key }));
  }

  blaming(row: RowNode, name: string): readonly Problem[] {
    return this.found().filter((each) => (each as { key?: string }).key === row.key && (each.field ?? "base") === name);
  }

  override isDirty(): boolean {
    this.row.tree.rebased();
    const live = this.live();
    const stored = this.baseline.filter((row) => row.persisted || !row.isSkipped());
    return !sameList(live, stored) || live.some((row) => row.isDirty());
  }
}
