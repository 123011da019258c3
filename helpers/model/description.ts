import type { Association, Data, Field, Shape, Step, Text } from "./shape.js";
import type { Marks } from "./types/marks.js";
import type { EarlierSave } from "./wire/submission.js";

/** A model as JSON: an association names its model by index, so that a tree is finite. */
export interface ShapeJson extends Omit<Shape, "associations"> {
  readonly fields: readonly Field[];
  readonly associations: readonly (Omit<Association, "model"> & { readonly model: number })[];
}

/** What the browser needs to know of a model in one language. The first of `models` is the root. */
export interface Description {
  readonly locale: string;
  /** Absent in a description from the first release. */
  readonly marks?: Marks;
  readonly models: readonly ShapeJson[];
  /** The messages that these models' types and rules can give, by code. */
  readonly messages: Readonly<Record<string, Text>>;
  readonly phrases: Readonly<Record<string, Text>>;
}

/** The theme's class names for what the browser changes or creates. */
export const CLIENT_CLASSES = [
  "invalidControl",
  "invalidWrapper",
  "error",
  "note",
  "button",
  "choice",
  "choiceControl",
  "summaryLink",
] as const;

/** What a request to a form's route may hold in files. */
export interface PageLimits {
  readonly files?: number;
  readonly fileBytes?: number;
  readonly totalFileBytes?: number;
}

/** What the browser needs to write the answers of a review. */
export interface ReviewData {
  /** The members that may be shown, in order, for each of the description's models. */
  readonly answers: readonly (readonly string[])[];
  /** For each model and field, the labels of choices by their text. A field without a control has none in the page. */
  readonly labels: readonly Readonly<Record<string, readonly (readonly [text: string, label: string])[]>>[];
  readonly classes: Readonly<Record<"list" | "label" | "value" | "row", string | undefined>>;
}

export interface StepsData extends ReviewData {
  readonly list: readonly Step[];
  /** The phrase above the errors that the page came with. */
  readonly heading: string;
}

/** By name, a row's fields that took their values from a function, and the same for each of its rows in order. */
export interface Defaulted {
  readonly [name: string]: true | readonly Defaulted[];
}

/** The JSON inside a form. */
export interface PageData {
  readonly description: Description;
  /** A new row's values, for each of the description's models. */
  readonly defaults: readonly Data[];
  /** Given in a remote form for a new record, if a default is a function. */
  readonly defaulted?: Defaulted;
  /** The fields whose `defaults` have been asked for again, and differ from what the row templates show. */
  readonly renewed?: readonly string[];
  /** The form's values, with the row state that `rowJson` adds. */
  readonly record: Data;
  /** What is stored, when `record` holds a visitor's changes. */
  readonly stored?: Data;
  readonly errors?: Readonly<Record<string, readonly string[]>>;
  readonly version?: string;
  /** The page answers a save that was stale, so `stored` is someone else's version. */
  readonly stale?: boolean;
  /** The script's submission that this page answers. */
  readonly answered?: {
    readonly token: string;
    /** The identities of the new and renamed rows, by path. */
    readonly identities: Readonly<Record<string, string>>;
    readonly earlier?: EarlierSave;
    /** The attempt, if the server failed before it could tell what became of the token. */
    readonly unconfirmed?: string;
  };
  /** In a copy of a bound form, what it was saving. */
  readonly submission?: { readonly token: string; readonly attempts: readonly { readonly id: string }[] };
  /** In such a copy, the fields whose values in it are older than those that are stored. */
  readonly outdated?: readonly string[];
  /** What the script asked a GET form's route, which answers with its page. */
  readonly answers?: Data;
  /** The form's route can say what became of a submission. */
  readonly receipts?: boolean;
  /** The addresses of the files of each extra that the form needs, in the order to load them in. */
  readonly extras?: Readonly<Record<string, readonly string[]>>;
  /** Only a form with a file control has them. */
  readonly limits?: PageLimits;
  /** Stands for the signed-in user. */
  readonly user?: string;
  /** The root's id prefix. */
  readonly id?: string;
  /** The form has no model, and so no route that checks it. */
  readonly plain?: boolean;
  /** The form is sent by GET, and so has none of our hidden inputs. */
  readonly query?: boolean;
  /** The names of its controls are not nested in the model's. */
  readonly bare?: boolean;
  readonly remote?: boolean;
  /** The name of the viewmodel's class, or false if the form is not bound on load. */
  readonly viewmodel?: string | false;
  readonly classes?: Readonly<Record<(typeof CLIENT_CLASSES)[number], string>>;
  /** `record` was given by the caller, so the controls do not show it yet. */
  readonly replaced?: boolean;
  /** What `formFor` was told for the browser: `warnOnLeave`, `draft`. */
  readonly features?: Data;
  readonly csrfToken?: string;
  /** Given if the template renders steps. */
  readonly steps?: StepsData;
}

/** The request header in which a page that lacks a type asks for the texts of its values, by naming a locale. */
export const TEXTS_HEADER = "Knockform-Texts";
