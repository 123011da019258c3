import type { Form } from "./form/form.js";
import type { Data, Id } from "./shape.js";

/** A record as a store gives it: the model's values with ids at every level, and any other columns. */
export type Stored<V = Data> = V & { id: Id } & Data;

/** Column values that a record must have to be seen, such as `{ owner_id: 7 }`. */
export interface Scoped {
  readonly scope?: Data;
}

export interface ListQuery extends Scoped {
  /** From 1. */
  readonly page?: number;
  /** Without it, every record is listed. */
  readonly perPage?: number;
  /** A field's name, after `-` for descending order. The default is by id. */
  readonly sort?: string;
  /** Typed values by field. Text matches any part, in any case; other types match exactly. */
  readonly filter?: Data;
  /** Each word of the text is a part of one of these fields, in any case. Only a store with `canSearch` is given it. */
  readonly search?: { readonly text: string; readonly fields: readonly string[] };
}

export interface SaveOptions extends Scoped {
  /** Columns that only the server decides, such as a hash. A new record also gets those in `scope`. */
  readonly set?: Data;
}

/** A `uniqueness` rule's question. */
export interface TakenQuery {
  /** The name of the model, which may be a nested one. */
  readonly model: string;
  /** The checked field first, then the rule's scope. */
  readonly where: Data;
  /** Rows whose value does not count, because this form changes or removes them. */
  readonly except: readonly Id[];
  readonly caseSensitive: boolean;
  /** The record's scope, if it has one. `where` has its values already, unless a column and its field differ in name. */
  readonly scope?: Data;
}

/**
 * Where whole nested records are kept. `resource` needs nothing else, so any ORM can stand behind it.
 * @example
 * const record = await store.save(form, { set: { owner_id: user.id } });
 * if (!record) return renderForm(res, "form", form);
 */
export interface Store<V = Data> {
  find(id: Id, options?: Scoped): Promise<Stored<V> | null>;
  list(query?: ListQuery): Promise<{ records: Stored<V>[]; total: number }>;
  /** `list` takes `search`. */
  readonly canSearch?: boolean;
  /** Writes `form.changes` and fills `form.ids`. It gives null after putting the reason on the form. */
  save(form: Form<Partial<V>>, options?: SaveOptions): Promise<Stored<V> | null>;
  /** False if there was no such record. */
  delete(id: Id, options?: Scoped): Promise<boolean>;
  isTaken?(query: TakenQuery): Promise<boolean>;
  /** Whether the submission that `form.submission()` names was saved already. */
  hasSaved?(submission: string): Promise<boolean>;
}

/** The part of a store that `parse` asks. */
export type StoreQuestions = Pick<Store, "isTaken" | "hasSaved">;

const origins = new WeakMap<object, StoreQuestions>();

/** Notes which store a record came from, so that `parse(input, { record })` needs no `store` option. */
export function rememberStore(record: object, store: StoreQuestions): void {
  origins.set(record, store);
}

export function storeOf(record: object | null | undefined): StoreQuestions | undefined {
  return record ? origins.get(record) : undefined;
}
