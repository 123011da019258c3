import { UsageError } from "../model/usage-error.js";
import { type Content, SafeHtml, toMarkup } from "./html.js";

/** The markup of a block. Its mistakes are told apart here, because each would otherwise lose markup in silence. */
export function runBlock<Builder>(helper: string, block: (builder: Builder) => Content, builder: Builder): string {
  if (typeof block !== "function") throw new UsageError(`${helper} needs a block as its last argument: (f) => ….`);
  const content: unknown = block(builder);
  if (content instanceof SafeHtml) return content.markup;
  if (content instanceof Promise) {
    content.catch(() => undefined);
    throw new UsageError(`The block of ${helper} cannot be async. Await what it needs before the form.`);
  }
  if (content === undefined) {
    throw new UsageError(
      `The block of ${helper} returned nothing. In Eta, open it with <%= and render with etaEngine(). ` +
        "Elsewhere, return html`…` or a helper's result.",
    );
  }
  if (typeof content === "string" && /<(input|select|textarea|button)\b[^>]* name=/.test(content)) {
    throw new UsageError(
      `The block of ${helper} returned a string, which would be shown as text. Return html\`…\` instead.`,
    );
  }
  return toMarkup(content);
}
