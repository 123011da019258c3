import ko from "knockout";
import type { Data, Id } from "../../../model/shape.js";
import { core } from "../../core/for-extras.js";
import { mergeOrder } from "../../shared/arrays.js";
import type { ViewModel } from "../../viewmodel.js";
import { type Remote, remoteOf, type Update } from "../records/internals.js";
import { isUnconfirmedCreate, mayHaveMade } from "./unconfirmed.js";

export function remoteOfRecord(record: ViewModel): Remote {
  return remoteOf(core.rowOf(record)?.formState as Remote["formState"]);
}

function isNew(record: ViewModel): boolean {
  return record.id() == null;
}

function hasFocus(record: ViewModel): boolean {
  const focused = globalThis.document?.activeElement as HTMLInputElement;
  return !!core
    .rowOf(record)
    ?.all()
    .some((row) => row.fields.some((field) => core.partsOf(field).controls.has(focused)));
}

/** The records that a list holds. A record taken out of the array is deleted at the next save. */
export class Members {
  readonly shown = ko.observableArray<ViewModel>();
  /** Stored records that a save will delete. */
  readonly removed = ko.observableArray<ViewModel>();
  /** Changed records of other pages. */
  readonly away = ko.observableArray<ViewModel>();
  /** The blank record of `autoAdd`, which is no change yet. */
  readonly spare = ko.observable<ViewModel | null>(null);
  /** The records that are new or changed. */
  readonly unsaved = ko.pureComputed(() =>
    [...this.away(), ...this.shown()].filter((each) => each.$form.dirty() || (isNew(each) && each !== this.spare())),
  );
  /** Notifies when the visitor adds, changes or removes a record. */
  readonly edits = new ko.subscribable();
  /** Notifies of each record, the first time that the list holds it. */
  readonly made = new ko.subscribable<ViewModel>();
  /** Counts the saves and deletions, each of which outdates a page that is on its way. */
  readonly writes = ko.observable(0);
  /** The page as the server gave it. */
  private page: readonly ViewModel[] = [];
  /** What was added here stays in view once it is saved, whichever page it belongs on. */
  private readonly added = new Set<ViewModel>();
  private readonly watched = new WeakSet<ViewModel>();
  private last: readonly ViewModel[] = [];

  constructor(private readonly make: (values: Data, version?: unknown) => ViewModel) {
    this.shown.subscribe(() => this.follow(), null, "spectate");
  }

  get all(): ViewModel[] {
    return [...this.away(), ...this.removed(), ...this.shown()];
  }

  get unconfirmedCreates(): Remote["formState"][] {
    return this.all.map((each) => remoteOfRecord(each).formState).filter(isUnconfirmedCreate);
  }

  get(id: Id): ViewModel | undefined {
    return this.all.find((each) => !isNew(each) && String(each.id()) === String(id));
  }

  /** The viewmodel for what was put in the array: one of ours, or plain values. */
  recordFor(item: unknown, version?: unknown): ViewModel {
    const record = (core.rowOf(item) ? item : this.make(item as Data, version)) as ViewModel;
    if (this.watched.has(record)) return record;
    this.watched.add(record);
    const { formState } = remoteOfRecord(record);
    formState.edits.subscribe(() => formState.quiet || this.edits.notifySubscribers(record));
    for (const name of ["saved", "destroyed"]) record.$form.on(name, () => void this.writes(this.writes() + 1));
    record.$form.on("gone", () => void (record.$form.dirty() || this.drop(record)));
    record.$form.on("destroyed", () => this.drop(record));
    this.made.notifySubscribers(record);
    return record;
  }

  /** Shows these records, with nothing added or removed by that. */
  set(records: readonly ViewModel[]): void {
    const now = this.shown.peek();
    if (records.length === now.length && records.every((each, at) => each === now[at])) return;
    this.last = records;
    this.shown([...records]);
  }

  /** Brings a record into view, so that its error is seen. */
  reveal(record: ViewModel): void {
    this.removed.remove(record);
    this.away.remove(record);
    const shown = this.shown.peek();
    if (shown.includes(record)) return;
    const neighbours = this.page.filter((each) => each === record || shown.includes(each));
    this.set(this.page.includes(record) ? mergeOrder(shown, neighbours) : [...shown, record]);
  }

  /** Shows a page from the server. An unseen load takes away no record that the visitor is working on. */
  take(stored: readonly Update[], unseen: boolean): void {
    const before = this.shown.peek();
    if (!unseen) this.added.clear();
    for (const each of before) if (isNew(each)) this.added.add(each);
    const known = new Map(
      [...this.all, ...before.filter((each) => this.added.has(each))].map((each) => [String(each.id()), each]),
    );
    // Until the server says which record a create has made, the one that looks like it is not shown beside it.
    const twins = new Set<Update | undefined>();
    const isNewHere = (update: Update): boolean => !known.has(String(update.id)) && !twins.has(update);
    for (const formState of this.unconfirmedCreates)
      twins.add(stored.find((update) => isNewHere(update) && mayHaveMade(formState, update.record as Data)));
    this.page = stored.flatMap((update) => {
      if (twins.has(update)) return [];
      const record = known.get(String(update.id)) ?? this.recordFor(update.record, update.version);
      if (known.has(String(update.id))) void remoteOfRecord(record).receive(update);
      remoteOfRecord(record).cached = true;
      return record;
    });
    const page = new Set(this.page.filter((each) => !this.removed().includes(each)));
    const stays = (each: ViewModel): boolean =>
      page.has(each) || this.added.has(each) || (unseen && (each.$form.dirty() || hasFocus(each)));
    const kept = before.filter(stays);
    const shown = unseen ? mergeOrder([...page], kept) : [...new Set([...page, ...kept])];
    const spare = this.spare.peek();
    this.away([...this.away(), ...before].filter((each) => !shown.includes(each) && each.$form.dirty()));
    this.set(spare ? [...shown.filter((each) => each !== spare), spare] : shown);
  }

  revert(): void {
    const stored = this.all.filter((each) => each.$form.persisted());
    const kept = this.shown.peek().filter((each) => stored.includes(each) || each === this.spare.peek());
    const back = this.page.filter((each) => stored.includes(each));
    for (const each of this.all) each.$form.revert();
    this.removed([]);
    this.away([]);
    this.set(mergeOrder(kept, back));
  }

  clear(): void {
    this.page = [];
    this.added.clear();
    this.removed([]);
    this.away([]);
    this.set([]);
  }

  private drop(record: ViewModel): void {
    this.removed.remove(record);
    this.away.remove(record);
    this.set(this.shown.peek().filter((each) => each !== record));
  }

  private follow(): void {
    const items = this.shown.peek();
    items.forEach((item, at) => {
      items[at] = this.recordFor(item);
    });
    const [before, now] = [new Set(this.last), new Set(items)];
    this.last = [...items];
    const gone = [...before].filter((each) => !now.has(each));
    const come = items.filter((each) => !before.has(each));
    if (!gone.length && !come.length) return;
    for (const each of come) this.added.add(each);
    this.away.removeAll(come);
    // A record whose first save is on its way, or got no answer, may be a stored one.
    const stored = gone.filter((each) => !isNew(each) || each.$form.saving() || remoteOfRecord(each).hasUnansweredSave);
    this.removed([...this.removed.peek().filter((each) => !now.has(each)), ...stored]);
    this.edits.notifySubscribers(undefined);
  }
}
