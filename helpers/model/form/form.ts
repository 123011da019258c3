import type { Limits } from "../input/limits.js";
import type { Context, Data, Id, ServerShape } from "../shape.js";
import type { StoreQuestions } from "../store.js";
import type { Changes } from "./changes.js";
import type { Errors } from "./errors.js";

export interface FormOptions {
  /** The language of labels, messages, numbers and dates. The default is English. */
  readonly locale?: string;
  /** Reaches rules, defaults and option lists, and never the browser. */
  readonly context?: Context;
}

export interface ParseOptions extends FormOptions {
  /** The stored record to update. */
  readonly record?: object | null;
  /** Answers `uniqueness` rules, and knows a submission that was saved already. */
  readonly store?: StoreQuestions;
  readonly limits?: Partial<Limits>;
}

/** Values that may not have passed their rules. */
export type Unchecked<V> = { [K in keyof V]: K extends "id" ? V[K] : UncheckedValue<V[K]> };
type UncheckedValue<T> = T extends (infer Item)[]
  ? (Item extends { id?: Id } ? Unchecked<Item> : Item)[]
  : (T extends { id?: Id } ? Unchecked<T> : T) | null;

interface FormBase {
  readonly model: ServerShape;
  readonly errors: Errors;
  readonly changes: Changes;
  /** The stored record as it was given, or the newer one after a conflict. */
  readonly record: Data | undefined;
  /** Whether the record has an id, so that a save updates it. */
  readonly persisted: boolean;
  /** What the request asked for. A change of step is an `edit`. It is undefined on a form that was not submitted. */
  readonly intent: "save" | "check" | "edit" | undefined;
  /** The step to show, if the model has steps. After errors it is the first step that has one. */
  readonly step: string | undefined;
  /** The HTTP status that answers this form: 200, 409, 422, or that of a failure. */
  readonly status: number;
  readonly locale: string;
  readonly context: Context;
  /** The version that the visitor's page was rendered from. */
  readonly version: string | undefined;
  /** The ids of new rows by path, which a store fills in when it saves. */
  readonly ids: Record<string, Id>;
  /** Waits for what is async in the model, which `formFor` and `display` cannot. `parse` and `renderForm` call it. */
  load(): Promise<void>;
  /** The error path of a row in `values`, such as `questions[7]`. */
  pathOf(row: object): string;
  /** A field's value as a reader sees it: with its currency, as a date in words, or as its option's label. */
  display(path: string): string;
  /** Whether a member counts: no `when` hides it, or a row that it is in. */
  active(path: string): boolean;
  /** A member's label in the form's language, such as that of `lines.quantity`. Without a path, the model's. */
  label(path?: string): string;
  /** For a store: someone else saved `current` first, or deleted the record if it is null. */
  conflict(current: object | null): void;
  /** For a store: the save failed for a reason that is not the input's. The message is wording or a key. */
  fail(status: number, message: string, cause?: unknown): void;
  /** For a store: a digest of this submission, the same when it is sent twice. Undefined without `_submission`. */
  submission(): Promise<string | undefined>;
}

/** One record's stored values, raw input, typed values and errors. `ok` narrows the type of `values`. */
export type Form<V = Data> = FormBase &
  ({ readonly ok: true; readonly values: V } | { readonly ok: false; readonly values: Unchecked<V> });
