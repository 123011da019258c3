/** Answers what the `choices` and `lookup` extras ask. */
import { attributeTexts } from "../../attribute-texts.js";
import { catalogueFor } from "../../catalogue.js";
import { type Choice, choiceText } from "../../choices.js";
import { malformed, quote } from "../../input/request-error.js";
import { canonicalLocale } from "../../language-tags.js";
import { MOST_RESULTS, searchResults } from "../../lookup.js";
import { splitOwner, splitPath } from "../../paths.js";
import { plainText } from "../../plain-text.js";
import { Problem } from "../../problem.js";
import { type Field, isLocked, type Shape } from "../../shape.js";
import { cast, elementOf } from "../../types/cast.js";
import type { ChoiceAnswer, ChoiceJson, ChoiceQuestion } from "../../wire/choices.js";
import { offeredLabel } from "../display.js";
import type { FormState } from "../form-state.js";
import { fieldsToLoad, whenOffered } from "./load-choices.js";
import type { Offer } from "./offer.js";
import { type FieldInRow, inRow, Offers } from "./offers.js";

/** One field of a question. Its row is in the form only if the page posted it or it is stored. */
interface Asked {
  readonly path: string;
  readonly shape: Shape;
  readonly field: Field;
  readonly texts: readonly string[];
  readonly at: FieldInRow | undefined;
}

function parse(question: string): ChoiceQuestion {
  try {
    const { locale, fields } = JSON.parse(question);
    const isTexts = (texts: unknown): boolean =>
      Array.isArray(texts) && texts.every((each) => typeof each === "string");
    if (locale.length < 36 && Object.values(fields).every(isTexts)) return { locale: String(locale), fields };
  } catch {}
  throw malformed("_ask must name a locale and fields");
}

function askedOf(form: FormState, path: string, texts: readonly string[], needs: "dependsOn" | "lookup"): Asked {
  const [owner, name] = splitOwner(path);
  const shape = splitPath(owner).reduce<Shape | undefined>(
    (parent, step) => parent?.associations.find((each) => each.name === step.name)?.model,
    form.root.shape,
  );
  const field = shape?.fields.find((each) => each.name === name);
  if (!shape || !field?.[needs]) throw malformed(`_ask names ${quote(path)}, which has no ${needs}`);
  const row = form.rowAt(owner);
  return { path, shape, field, texts, at: row && inRow(row, field) };
}

/** `plan` starts what the fields need, and gives the function that finds each one's offer. */
async function answer(
  form: FormState,
  question: string,
  needs: "dependsOn" | "lookup",
  plan: (offers: Offers, asked: Asked[], locale: string) => (each: Asked) => Offer,
): Promise<ChoiceAnswer> {
  const { locale, fields } = parse(question);
  const catalogue = catalogueFor(canonicalLocale(locale));
  const asked = Object.entries(fields).map(([path, texts]) => askedOf(form, path, texts, needs));
  const offers = new Offers(form);
  const offerOf = plan(offers, asked, catalogue.locale);
  await whenOffered(form, () => asked.map(offerOf));
  const lists: ChoiceJson[][] = [];
  const indexes = new Map<readonly Choice[], number>();
  const indexOf = (each: Asked): number => {
    const choices = offers.ready(offerOf(each), each.path);
    const json = (choice: Choice): ChoiceJson => {
      const label = offeredLabel(each.shape, each.field, choice, catalogue);
      return {
        value: choiceText(each.field, choice.value, catalogue.locale),
        label: plainText(label),
        markup: typeof label === "string" ? undefined : label.markup,
        group: choice.group,
        attributes: choice.attributes && attributeTexts(choice.attributes),
      };
    };
    if (!indexes.has(choices)) indexes.set(choices, lists.push(choices.map(json)) - 1);
    return indexes.get(choices) as number;
  };
  return { fields: Object.fromEntries(asked.map((each) => [each.path, indexOf(each)])), lists };
}

/** A field that the visitor cannot change gives no way to look at records other than its own. */
function isClosed({ field, at }: Asked): boolean {
  return !!field.compute || isLocked(field, !!at?.stored, at?.stored?.[field.name]);
}

export function answerChoices(form: FormState, question: string): Promise<ChoiceAnswer> {
  return answer(form, question, "dependsOn", (offers) => {
    const isDependedOn = ({ shape, field }: FieldInRow): boolean =>
      shape.fields.some(({ dependsOn }) => dependsOn?.includes(field.name));
    offers.findAll(fieldsToLoad(form).filter(isDependedOn));
    return ({ at, path }) => {
      if (at) return offers.offer(at);
      throw malformed(`_ask names ${quote(path)}, which is not in the form`);
    };
  });
}

export function answerLabels(form: FormState, question: string): Promise<ChoiceAnswer> {
  return answer(form, question, "lookup", (offers, asked, locale) => {
    const withIds = (each: Asked): FieldInRow => {
      const { shape, field, texts, at } = each;
      const ids = texts.map((text) => cast(elementOf(field), text, locale)).filter((id) => !(id instanceof Problem));
      return { shape, field, values: isClosed(each) ? (at?.values ?? {}) : { [field.name]: ids }, stored: undefined };
    };
    const wanted = new Map(asked.map((each) => [each, withIds(each)]));
    offers.findAll([...wanted.values()]);
    return (each) => offers.offer(wanted.get(each) as FieldInRow);
  });
}

export async function answerSearch(form: FormState, question: string): Promise<ChoiceAnswer> {
  let hasMore = false;
  const found = await answer(form, question, "lookup", (offers, asked) => {
    if (asked.length > 1) throw malformed("_ask may search one field at a time");
    return (each) => {
      const offer = offers.lookup(each.field).search(each.field, isClosed(each) ? "" : (each.texts[0] ?? ""));
      if (!offer.choices) return offer;
      hasMore = offer.choices.length > MOST_RESULTS;
      return { choices: searchResults(offer.choices) };
    };
  });
  return hasMore ? { ...found, hasMore } : found;
}
