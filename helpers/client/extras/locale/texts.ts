import { TEXTS_HEADER } from "../../../model/description.js";
import type { Respelling } from "../../../model/value-texts.js";
import { core, type View } from "../../core/for-extras.js";
import type { Respell } from "../../core/optional/language.js";

/**
 * A field of a type that the page lacks holds text, which only the server can put into another language. This asks
 * it, and gives undefined if it does not say. Text that is no value stays as it was typed.
 */
export async function askTexts(view: View, locale: string): Promise<Respell | undefined> {
  const { formState } = view;
  const mayDiffer = formState.root.all().some(({ fields }) => fields.some(({ member }) => member.localised));
  const needed = mayDiffer && locale !== formState.locale && TEXTS_HEADER in core.textsHeader(formState);
  if (!needed) return (_, held) => held;
  const request = core.checkRequest(view);
  const reply = request && (await core.send({ ...request, headers: { ...request.headers, [TEXTS_HEADER]: locale } }));
  const texts = reply?.body?.texts as Respelling[] | undefined;
  if (!texts) return undefined;
  const known = new Map(texts.map(([model, name, before, after]) => [`${model} ${name} ${before}`, after]));
  const respell: Respell = (field, held) => {
    if (Array.isArray(held)) {
      const each = held.map((text) => respell(field, text));
      return each.some((text, at) => text !== held[at]) ? each : held;
    }
    return (typeof held === "string" && known.get(`${field.row.shape.name} ${field.name} ${held}`)) || held;
  };
  return respell;
}
