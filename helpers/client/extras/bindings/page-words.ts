import { BINDING_PHRASES } from "../../../model/binding-phrases.js";
import type { Text } from "../../../model/shape.js";
import type { Words } from "../../../model/wording.js";

/** The words for a binding outside any form: those that `formScripts` has put on this script's tag, or else English. */
export function pageWords(): Words {
  const given = [...document.querySelectorAll<HTMLElement>("script[data-phrases]")].at(-1)?.dataset.phrases;
  const { locale, phrases } = given ? JSON.parse(given) : { locale: "en", phrases: BINDING_PHRASES };
  return { locale, phrase: (key) => phrases[key] as Text | undefined };
}
