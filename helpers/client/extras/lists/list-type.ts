import type ko from "knockout";
import type { Data, Id } from "../../../model/shape.js";
import type { ViewModel } from "../../viewmodel.js";
import type { SharedOptions } from "../records/internals.js";

/** What `list` takes. Its records get `class`, `mapping`, `on` and the hooks. */
export interface ListOptions extends SharedOptions {
  readonly page?: number;
  readonly perPage?: number;
  /** A field, with `-` before it for descending order. */
  readonly sort?: string;
  readonly filter?: Data;
  /** False waits for `load()`. */
  readonly load?: boolean;
  /** Saves each change by itself: after half a second's pause, or after this many milliseconds. */
  readonly autosave?: boolean | number;
  /** Keeps a blank record at the end, and adds the next once that one is valid. */
  readonly autoAdd?: boolean;
  /** Asks before leaving a page with unsaved changes. */
  readonly warnOnLeave?: boolean;
}

/** Which records a list shows. Writing to one of these loads again. */
export interface Paging {
  readonly page: ko.Observable<number>;
  readonly perPage: ko.Observable<number | undefined>;
  /** `"title"`, `"-title"` or null. */
  readonly sortedBy: ko.Observable<string | null>;
  readonly filter: ko.Observable<Data>;
  /** Null until the server has said. */
  readonly total: ko.Observable<number | null>;
  readonly pages: ko.PureComputed<number>;
  readonly hasNext: ko.PureComputed<boolean>;
  readonly hasPrevious: ko.PureComputed<boolean>;
  next(): Promise<boolean>;
  previous(): Promise<boolean>;
  /** Sorts by a field, or turns the order round if it is sorted by that one. */
  sortBy(field: string): Promise<boolean>;
  /** `"ascending"`, `"descending"` or null, as `aria-sort` takes it. */
  direction(field: string): string | null;
  /** One field's filter as an observable, for a control. */
  filterBy(field: string): ko.WritableComputed<unknown>;
}

/** The records that the visitor has picked. One that leaves the list is no longer picked. */
export interface Picks<R> {
  readonly selected: ko.Observable<R | null>;
  readonly ticked: ko.ObservableArray<R>;
  readonly allTicked: ko.WritableComputed<boolean>;
  select(record: R | null): true;
  removeTicked(): void;
}

/**
 * A page of a resource as an observable array of viewmodels.
 * @example
 * const posts: List<Values<typeof Post>> = list(Post);
 */
export type List<V = Data> = ko.ObservableArray<ViewModel<V>> &
  Paging &
  Picks<ViewModel<V>> & {
    /** It knows its model, so records can be added. */
    readonly ready: ko.PureComputed<boolean>;
    readonly loading: ko.Observable<boolean>;
    readonly saving: ko.Observable<boolean>;
    /** Why the last load failed, or null. */
    readonly error: ko.Observable<string | null>;
    /** The records that are new, changed or removed, on any page. */
    readonly changes: ko.PureComputed<ViewModel<V>[]>;
    readonly dirty: ko.PureComputed<boolean>;
    load(): Promise<boolean>;
    loadIfNotCached(): Promise<boolean>;
    /** Takes an index reply, or an array of records, that the page has already. */
    put(data: object): void;
    get(id: Id): ViewModel<V> | undefined;
    add(values?: object): ViewModel<V>;
    /** Sends every change. False means that some record's `errors` say why it was not saved. */
    saveAll(): Promise<boolean>;
    revert(): void;
    /** Forgets every record and change, and deletes nothing. */
    clear(): void;
    /** Stops loading and saving by itself. */
    dispose(): void;
  };
