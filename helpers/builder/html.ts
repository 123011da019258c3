import { SafeHtml } from "../model/safe-html.js";
import { UsageError } from "../model/usage-error.js";

export { SafeHtml };

/** What a block may return, and what `html` takes. Text is escaped. */
export type Content = SafeHtml | string | number | boolean | null | undefined | readonly Content[];

const SPECIAL = /[&<>"']/g;
const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

/** Longer text is escaped a piece at a time, since a string that is built by `+=` holds an object for each addition. */
const PIECE = 16_384;

/** For text and for quoted attribute values. */
export function escapeText(text: string): string {
  if (text.length > PIECE) {
    const escapePiece = (at: number): string =>
      text.slice(at * PIECE, (at + 1) * PIECE).replace(SPECIAL, (char) => ENTITIES[char] as string);
    return Array.from({ length: Math.ceil(text.length / PIECE) }, (_, at) => escapePiece(at)).join("");
  }
  // A loop, because `replace` with a callback is slower.
  let escaped = "";
  let from = 0;
  SPECIAL.lastIndex = 0;
  while (SPECIAL.test(text)) {
    const at = SPECIAL.lastIndex - 1;
    escaped += text.slice(from, at) + ENTITIES[text.charAt(at)];
    from = at + 1;
  }
  return from ? escaped + text.slice(from) : text;
}

export function toMarkup(content: unknown): string {
  if (content instanceof SafeHtml) return content.markup;
  if (content == null || content === false) return "";
  if (typeof content === "function") throw new UsageError("A function is not content. Call it, with its arguments.");
  if (content instanceof Promise) throw new UsageError("A promise is not content. Add await.");
  return Array.isArray(content) ? content.map(toMarkup).join("") : escapeText(String(content));
}

/** JSON that cannot end the script element it is in. */
export function embeddedJson(value: unknown): string {
  const text = JSON.stringify(value);
  return text.includes("<") ? text.replaceAll("<", "\\u003c") : text;
}

/**
 * Writes markup outside Eta. Each value is escaped unless it is safe HTML.
 * @example
 * formFor(form, (f) => html`<p>${f.input("title")}</p>${f.submit()}`);
 */
export function html(strings: TemplateStringsArray, ...values: Content[]): SafeHtml {
  return new SafeHtml(strings.reduce((markup, text, index) => markup + toMarkup(values[index - 1]) + text));
}

/**
 * Vouches for markup, so that it is not escaped. Never give it a visitor's text.
 * @example
 * f.button(raw('<svg aria-hidden="true">…</svg> Save'));
 */
export function raw(markup: string): SafeHtml {
  return new SafeHtml(String(markup));
}
