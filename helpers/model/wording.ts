import { memo } from "./memo.js";
import { humanize } from "./paths.js";
import type { Problem } from "./problem.js";
import type { Data, Text } from "./shape.js";
import { writeNumber } from "./types/marks.js";

/** The words of one language: the whole catalogue on the server, the page's share of it in the browser. */
export interface Words {
  readonly locale: string;
  /** One of the library's own phrases, by its key under `knockform`. */
  phrase(key: string): Text | undefined;
}

const plurals = memo((locale) => new Intl.PluralRules(locale));

/** Picks the plural form by `count` and fills in each `%{name}`. */
export function interpolate(text: Text, params: Data, locale: string): string {
  const count = Number(params.count);
  const form =
    typeof text === "string"
      ? text
      : ((count === 0 ? text.zero : undefined) ?? text[plurals(locale).select(count)] ?? text.other ?? "");
  return form.replace(/%\{(\w+)\}/g, (whole, name: string) => {
    if (!Object.hasOwn(params, name)) return whole;
    const value = params[name];
    return name === "count" && typeof value === "number" ? writeNumber(value, locale, "count") : String(value ?? "");
  });
}

export function say(words: Words, key: string, params: Data = {}): string {
  return interpolate(words.phrase(key) ?? key, params, words.locale);
}

/** Where a problem was found: how to look up a message there, and what the things around it are called. */
export interface MessageContext {
  readonly locale: string;
  readonly model: string;
  readonly attribute: string;
  message(code: string): Text | undefined;
  labelOf(field: string): string | undefined;
}

export function explain(problem: Problem, context: MessageContext): string {
  const { code, message, params } = problem;
  const text =
    message === undefined
      ? (context.message(code) ?? context.message("invalid"))
      : (context.message(message) ?? message);
  const other = params.other as string | undefined;
  const attribute = other ? (context.labelOf(other) ?? humanize(other)) : context.attribute;
  return interpolate(
    text ?? code,
    { ...problem.options, model: context.model, attribute, ...(other && { count: attribute }), ...params },
    context.locale,
  );
}

/** A row's label and its number among the live rows. A `hasOne` row has no number. */
export type RowTitle = readonly [label: string, number?: number];

/** Names a row by the rows that lead to it: "Question 2, Choice 1". */
export function rowName(words: Words, trail: readonly RowTitle[]): string {
  return trail.map(([model, number]) => (number ? say(words, "row", { model, number }) : model)).join(", ");
}

/** A message with its field's label and its row: "Question 2: Text can't be blank". */
export function fullMessage(words: Words, row: string, attribute: string | undefined, message: string): string {
  const sentence = attribute === undefined ? message : say(words, "format", { attribute, message });
  return row ? say(words, "in_row", { row, message: sentence }) : sentence;
}

/** The text of a field's error element. */
export function joinMessages(messages: readonly string[]): string {
  return messages.join(", ");
}
