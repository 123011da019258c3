import { UsageError } from "../model/usage-error.js";
import { type Content, SafeHtml, toMarkup } from "./html.js";

export type Block<Argument> = (argument: Argument) => Content;

/** A label's or button's text and options. Either may be left out, and a block may stand for the text, as in Rails. */
export type Caption<Options, Argument = void> =
  [text?: Content | Block<Argument>, options?: Options] | [options: Options, block?: Block<Argument>];

function contentOf<Argument>(helper: string, block: Block<Argument>, argument: Argument): Content {
  const content = block(argument);
  if (content instanceof Promise) {
    content.catch(() => undefined);
    throw new UsageError(`The block of ${helper} cannot be async. Await what it needs before the form.`);
  }
  if (content !== undefined) return content;
  throw new UsageError(
    `The block of ${helper} returned nothing. In Eta, open it with <%= and render with etaEngine(). ` +
      "Elsewhere, return html`…` or a helper's result.",
  );
}

/** The markup of a block. Its mistakes are told apart here, because each would otherwise lose markup in silence. */
export function runBlock<Argument>(helper: string, block: Block<Argument>, argument: Argument): string {
  const content = contentOf(helper, block, argument);
  if (typeof content === "string" && /<(input|select|textarea|button)\b[^>]* name="/.test(content)) {
    throw new UsageError(
      `The block of ${helper} returned a string, which would be shown as text. Return html\`…\` instead.`,
    );
  }
  return toMarkup(content);
}

/** Takes a block off the end of a helper's arguments. */
export function splitBlock<Argument>(args: readonly unknown[]): [readonly unknown[], Block<Argument> | undefined] {
  const last = args.at(-1);
  return typeof last === "function" ? [args.slice(0, -1), last as Block<Argument>] : [args, undefined];
}

/** The arguments of a helper that takes options, if any, and then a block. */
export function optionsAndBlock<Options>(helper: string, args: readonly unknown[]): [Options, Block<unknown>] {
  const [[options], block] = splitBlock(args);
  if (!block) throw new UsageError(`${helper} needs a block as its last argument: (f) => ….`);
  return [(options ?? {}) as Options, block];
}

/** Reads a `Caption`. A block is given what `argument` returns. */
export function textAndOptions<Options, Argument>(
  helper: string,
  [first, second]: Caption<Options, Argument>,
  argument?: () => Argument,
): [Content, Options | undefined] {
  const isOptions = typeof first === "object" && first && !(first instanceof SafeHtml) && !Array.isArray(first);
  const text = isOptions ? second : first;
  const content = typeof text === "function" ? contentOf(helper, text as Block<unknown>, argument?.()) : text;
  return [content as Content, (isOptions ? first : second) as Options | undefined];
}
