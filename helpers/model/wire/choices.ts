/** What dependent choices and lookups post, ask and are answered. The builder, the server and the browser share it. */
import { checksum } from "../checksum.js";

/** Under a row, the text in each lookup's search box, by field. */
export const FIND = "_find";
/** Under a row, the text whose results the page shows, by field. */
export const FOUND = "_found";

/** What the button beside a field posts as `_intent`, to have the form rendered again. */
export function refreshIntent(path: string): string {
  return `refresh:${path}`;
}

/** The path of the field whose button was pressed. */
export function readRefresh(intent: string | undefined): string | undefined {
  return /^refresh:(.{1,10000})$/.exec(intent ?? "")?.[1];
}

/** Stands for the language and the values, as canonical texts, that a control's choices are for. */
export function choicesKey(locale: string, texts: readonly string[]): string {
  const key = JSON.stringify([locale, ...texts]);
  // Short codes such as "Aa" and "BB" share a checksum too often, so only a long text is summed.
  return key.length > 200 ? `${key.length} ${checksum(key)}` : key;
}

export type QuestionName = "choices" | "labels" | "search";

/** `fields` has, by a field's path, nothing for `choices`, the ids for `labels`, and the text for `search`. */
export interface ChoiceQuestion {
  readonly locale: string;
  readonly fields: Readonly<Record<string, readonly string[]>>;
}

export interface ChoiceJson {
  /** What the choice posts. */
  readonly value: string;
  readonly label: string;
  /** The label, if it was given as safe HTML. */
  readonly markup?: string;
  readonly group?: string;
  readonly attributes?: Readonly<Record<string, string>>;
}

/** Many rows may have one list, so each path has the index of its own. */
export interface ChoiceAnswer {
  readonly lists: readonly (readonly ChoiceJson[])[];
  readonly fields: Readonly<Record<string, number>>;
  /** A search had more results than it gives. */
  readonly hasMore?: true;
}

/** The attributes from which the browser makes one more radio button or checkbox of a group. */
export interface BoxJson {
  readonly input: Readonly<Record<string, string>>;
  readonly choice?: string;
  readonly label?: string;
}
