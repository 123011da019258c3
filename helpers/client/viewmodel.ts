import type ko from "knockout";
import type { Unchecked } from "../model/form/form.js";
import type { Data, Id } from "../model/shape.js";
import type { Clash } from "./core/merging/clashes.js";

/** What a field's or a collection's observable knows of itself. */
export interface FieldState {
  /** The messages as one text, or null. */
  readonly error: ko.PureComputed<string | null>;
  readonly errors: ko.PureComputed<readonly string[]>;
  /** No `when` hides it, or an association above it. */
  readonly active: ko.PureComputed<boolean>;
  /** It differs from what is stored. */
  readonly dirty: ko.PureComputed<boolean>;
  /** Its client errors show. It can be written. */
  readonly touched: ko.PureComputed<boolean>;
  /** A server check is under way. */
  readonly pending: ko.PureComputed<boolean>;
  revert(): void;
}

/** Some of a row's values, at any depth. */
type Some<Row> = {
  readonly [K in keyof Row]?: Row[K] extends readonly (infer Item)[] ? Some<Item>[] : Some<Row[K]> | null;
};

/** Plain values that are put in a collection become a row. */
interface RowsState<Row> extends FieldState {
  /** Adds a row with these values over the defaults, and gives its viewmodel. */
  add(values?: Some<Row>): ViewModel<Row>;
}

interface Many<Row> extends RowsState<Row> {
  push(...rows: (ViewModel<Row> | Some<Row>)[]): number;
  unshift(...rows: (ViewModel<Row> | Some<Row>)[]): number;
}

interface One<Row> extends RowsState<Row> {
  (values: Some<Row>): unknown;
}

type MemberOf<T> = [T] extends [readonly (infer Item)[]]
  ? "id" extends keyof Item
    ? ko.ObservableArray<ViewModel<Item>> & Many<Item>
    : ko.ObservableArray<Item> & FieldState
  : "id" extends keyof NonNullable<T>
    ? ko.Observable<ViewModel<NonNullable<T>> | null> & One<NonNullable<T>>
    : ko.Observable<Exclude<T, undefined> | null> & FieldState;

/**
 * A record as observables. `V` is the model's values.
 * @example
 * const post = form<Values<typeof Post>>(element);
 * post.title("Hello");
 */
export type ViewModel<V = Data> = { readonly [K in Exclude<keyof V, "id">]-?: MemberOf<V[K]> } & {
  readonly id: ko.Observable<Id | null>;
  readonly errors: { readonly [K in Exclude<keyof V, "id"> | "base"]: ko.PureComputed<string | null> };
  /** No rule fails in this record or below it, whether or not that is shown yet. */
  readonly isValid: ko.PureComputed<boolean>;
  /** Saves the whole form and stays on the page. False means that `errors` says why not. */
  save(): Promise<boolean>;
  readonly $form: FormApi<V> & FormExtras;
};

/** What the extras add to `$form`. */
// biome-ignore lint/suspicious/noEmptyInterface: extras extend it
export interface FormExtras {}

/** Everything else that a record can do. What is about saving is the same for every row of a form. */
export interface FormApi<V = Data> {
  readonly root: ViewModel;
  readonly parent: ViewModel | null;
  readonly element: HTMLFormElement | null;
  /** The row's key and error path. Both are empty at the root. */
  readonly key: string;
  readonly path: string;
  readonly index: ko.PureComputed<number | null>;
  readonly persisted: ko.PureComputed<boolean>;
  readonly dirty: ko.PureComputed<boolean>;
  /** The errors that are shown, as sentences. */
  readonly messages: ko.PureComputed<string[]>;
  readonly saving: ko.Observable<boolean>;
  /** From 0 to 1 during an upload, and else null. */
  readonly progress: ko.Observable<number | null>;
  readonly version: ko.Observable<string | undefined>;
  readonly clashes: ko.ObservableArray<Clash>;
  readonly canUndo: ko.PureComputed<boolean>;
  /** Brings back the row that was removed last. */
  undo(): void;
  remove(): void;
  moveUp(): void;
  moveDown(): void;
  /** Shows every client error. True if there is none. */
  validate(): boolean;
  /** Back to what is stored. */
  revert(): void;
  save(): Promise<boolean>;
  /** After a create, makes the form blank for another record. False means that it has unsaved work, which it keeps. */
  startNew(): boolean;
  /** The values as plain data. */
  toJSON(): Unchecked<V>;
  /** Replaces the server's errors, given by path from the root. */
  setErrors(errors: Readonly<Record<string, string | readonly string[]>>): void;
  /** Merges in a newer stored record without overwriting what was typed. */
  merge(record: object, version?: string | number | null): Promise<void>;
  /** Listens for `knockform:<name>`. Returning false cancels an event that can be cancelled. */
  on<Detail = Data>(name: string, listener: (detail: Detail, event: Event) => unknown): { dispose(): void };
  emit(name: string, detail?: unknown): boolean;
}
