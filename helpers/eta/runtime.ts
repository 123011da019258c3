import { escapeText, SafeHtml } from "../builder/html.js";
import { UsageError } from "../model/usage-error.js";

const located = new WeakSet<Error>();

/** Other engines make each local a variable, so their users leave out the `it.`. */
function adviceFor(error: Error, locals: object, varName: string): string {
  const name = error instanceof ReferenceError && /^(\S+) is not defined$/.exec(error.message)?.[1];
  return name && name in locals ? `. Write ${varName}.${name}.` : "";
}

/** Puts the template's file and line before an error's message. The innermost template is the one named. */
export function locate(error: unknown, file: string | undefined, line?: number, locals = {}, varName = ""): unknown {
  if (!(error instanceof Error) || located.has(error) || (error as { expose?: boolean }).expose) return error;
  located.add(error);
  const { message, stack } = error;
  const placed = `${file}${line ? `:${line}` : ""}: ${message}${adviceFor(error, locals, varName)}`;
  Reflect.set(error, "message", placed);
  Reflect.set(
    error,
    "stack",
    stack?.replace(message, () => placed),
  );
  return error;
}

function holdsMarkup(value: unknown): boolean {
  return value instanceof SafeHtml || (Array.isArray(value) && value.some(holdsMarkup));
}

/** Makes a function of text leave safe HTML alone. */
export function sparingMarkup(convert: (value: unknown) => string): (value: unknown) => string {
  const spare = (value: unknown): string => {
    if (typeof value === "function") throw new UsageError("This tag prints a function. Call it, with its arguments.");
    if (typeof value !== "object") return convert(value ?? "");
    if (value instanceof SafeHtml) return value.markup;
    if (value instanceof Promise) {
      value.catch(() => undefined);
      throw new UsageError("This tag prints a promise. Add await.");
    }
    return holdsMarkup(value) ? (value as unknown[]).map(spare).join("") : convert(value ?? "");
  };
  return spare;
}

export const escapeValue = (value: unknown): string => escapeText(String(value));

/** What compiled templates call. */
export const runtime = {
  locate,
  holdsMarkup,
  raw: sparingMarkup(String),
  /** Nothing stays falsy, so that a layout can ask `if (block("aside"))`. */
  safe: (markup: unknown): SafeHtml | "" => (markup ? new SafeHtml(String(markup)) : ""),
  unprinted(value: unknown, file: string, line: number): unknown {
    if (!holdsMarkup(value)) return value;
    const mistake = new UsageError("This tag makes HTML and throws it away. Open it with <%= instead of <%.");
    throw locate(mistake, file, line);
  },
};

/** Runs first in every template. Eta's own helpers are hoisted, so they can be wrapped here. */
export const HEADER = `
const __kf = this.runtime, __capture = capture, __captureAsync = captureAsync;
capture = (body) => __kf.safe(__capture(body));
captureAsync = async (body) => __kf.safe(await __captureAsync(body));
function __block(body) {
  const line = __line;
  try { return capture(body); }
  catch (error) { throw __locate(error); }
  finally { __line = line; }
}`;

/** Runs last. It makes `it.body` safe HTML, and passes a page's blocks on through a layout that has a layout. */
export const FOOTER = `;if (__eta.layout) {
  __eta.res = __kf.safe(__eta.res);
  Object.assign(__eta.blocks, options.blocks);
}`;

export function withLocation(body: string, { varName = "it" }: { varName?: string } = {}): string {
  return `let __line = 0;
const __locate = (error) => this.runtime.locate(error, options.filepath, __line, ${varName}, "${varName}");
try { ${body} } catch (error) { throw __locate(error); }`;
}
