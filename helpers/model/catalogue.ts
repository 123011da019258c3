import { addedTo, fromInvalid, reportEnglish, type Texts } from "./fallbacks.js";
import { underscore } from "./inflect.js";
import { canonicalLocale, nearestTags } from "./language-tags.js";
import { ar } from "./locales/ar.js";
import { de } from "./locales/de.js";
import { en } from "./locales/en.js";
import { es } from "./locales/es.js";
import { fr } from "./locales/fr.js";
import { ja } from "./locales/ja.js";
import { pt } from "./locales/pt.js";
import { ru } from "./locales/ru.js";
import { zh } from "./locales/zh.js";
import { entryOf, memo } from "./memo.js";
import { humanize } from "./paths.js";
import { type Association, type Member, memberOf, type Shape, type Text } from "./shape.js";
import { UsageError } from "./usage-error.js";
import { interpolate, type MessageContext, type Words } from "./wording.js";

const PLURAL_FORMS = ["zero", "one", "two", "few", "many", "other"];
const SCOPES = ["activerecord", "activemodel"];

const entries = new Map<string, Map<string, Text>>();

function flatten(tree: object, prefix: string, into: Map<string, Text>): void {
  for (const [key, value] of Object.entries(tree)) {
    // An error whose translation was left empty would be invisible, so it falls back instead.
    if (value === "" && prefix.includes("errors.")) continue;
    if (typeof value === "string") into.set(prefix + key, value);
    else if (value && typeof value === "object") {
      if ("other" in value && Object.keys(value).every((form) => PLURAL_FORMS.includes(form))) {
        into.set(prefix + key, value);
      }
      flatten(value, `${prefix}${key}.`, into);
    }
  }
}

/** These languages come after all of an application's catalogues, so that its `pt-BR` goes over the built-in `pt`. */
const FALLBACKS: Readonly<Record<string, object>> = { ar, ja, pt, ru, zh };

const fallbackTexts = memo((tag): Texts => {
  const texts = new Map<string, Text>();
  flatten(FALLBACKS[tag] as object, "", texts);
  return texts;
});

function lookUp(chain: readonly Texts[], keys: readonly string[]): Text | undefined {
  for (const texts of chain) {
    for (const key of keys) {
      const text = texts.get(key) ?? texts.get(underscore(key));
      if (text !== undefined) return text;
    }
  }
  return undefined;
}

/** Where a field's messages are looked up, the most specific first. */
function messagePrefixes(model?: Shape, field?: string): string[] {
  const own = SCOPES.flatMap((scope) => [
    `${scope}.errors.models.${model?.name}.attributes.${field}.`,
    `${scope}.errors.models.${model?.name}.`,
    `${scope}.errors.messages.`,
  ]);
  return [...own, `errors.attributes.${field}.`, "errors.messages."];
}

/** One language's labels and messages, looked up under Rails' keys with English as the last resort. */
export class Catalogue implements Words {
  readonly locale: string;
  /** The catalogues of the locale's own language, the nearest first. */
  private readonly chain: Texts[];
  /** Undefined if the language is English. */
  private readonly english: Texts | undefined;
  /** What a report on missing keys calls the language. Locales with the same catalogues share it. */
  private readonly name: string;
  private readonly contexts = new WeakMap<Shape, (name: string) => MessageContext>();
  private readonly hints = new WeakMap<Shape, (name: string) => string | null>();
  private readonly phrases = memo((key) => this.find(key === "format" ? "errors.format" : `knockform.${key}`) ?? null);

  constructor(locale: string) {
    const canonical = canonicalLocale(locale);
    if (!canonical) throw new UsageError(`"${locale}" is not a locale. Use a language tag such as "de" or "pt-BR".`);
    this.locale = canonical;
    const [tags, fallbacks] = [nearestTags(canonical, entries.keys()), nearestTags(canonical, Object.keys(FALLBACKS))];
    const own = tags.flatMap((tag) => entries.get(tag) ?? []);
    this.chain = [...own, ...fallbacks.map((tag) => addedTo(own, fallbackTexts(tag)))];
    this.english = tags.includes("en") ? undefined : entries.get("en");
    this.name = tags[0] ?? fallbacks[0] ?? canonical;
  }

  private inEnglish(keys: readonly string[]): Text | undefined {
    if (!this.english) return undefined;
    const text = lookUp([this.english], keys);
    if (text !== undefined) reportEnglish(this.name, this.chain, this.english);
    return text;
  }

  /** The first of `keys` in the nearest language that has any of them. */
  find(...keys: string[]): Text | undefined {
    return lookUp(this.chain, keys) ?? this.inEnglish(keys);
  }

  private singular(...keys: string[]): string | undefined {
    const text = this.find(...keys);
    return text === undefined ? undefined : interpolate(text, { count: 1 }, this.locale);
  }

  phrase(key: string): Text | undefined {
    return this.phrases(key) ?? undefined;
  }

  modelText(model: Shape): Text | undefined {
    return this.find(...SCOPES.map((scope) => `${scope}.models.${model.name}`));
  }

  modelLabel(model: Shape): string {
    return interpolate(this.modelText(model) ?? model.label ?? humanize(model.name), { count: 1 }, this.locale);
  }

  label(model: Shape, { name, label }: Pick<Member, "name" | "label">): string {
    const own = SCOPES.map((scope) => `${scope}.attributes.${model.name}.${name}`);
    return (
      this.singular(`helpers.label.${model.name}.${name}`, `simple_form.labels.${model.name}.${name}`, ...own) ??
      label ??
      this.singular(`attributes.${name}`, `simple_form.labels.defaults.${name}`) ??
      humanize(name)
    );
  }

  /** What one row of an association is called. */
  rowLabel(parent: Shape, association: Association): string {
    return association.many ? this.messageContext(association.model, "base").model : this.label(parent, association);
  }

  hint(model: Shape, { name, hint }: Member): string | undefined {
    const find = (each: string): string | null =>
      this.singular(`helpers.hint.${model.name}.${each}`, `simple_form.hints.${model.name}.${each}`) ?? null;
    return entryOf(this.hints, model, () => memo(find))(name) ?? hint;
  }

  /** The label of a choice that was declared as a bare value. */
  option(model: Shape, field: string, value: string): string | undefined {
    const key = `${model.name}.${field}.${value}`;
    return this.singular(`helpers.options.${key}`, `simple_form.options.${key}`);
  }

  message(code: string, model?: Shape, field?: string): Text | undefined {
    // Wording such as "Required" is no key, although lowering its case would find one.
    if (/^\p{Lu}|\s/u.test(code)) return undefined;
    const keysOf = (each: string): string[] => messagePrefixes(model, field).map((prefix) => prefix + each);
    const translated = lookUp(this.chain, keysOf(code));
    if (translated !== undefined) return translated;
    const english = this.inEnglish(keysOf(code));
    return fromInvalid(code, () => lookUp(this.chain, keysOf("invalid"))) ?? english;
  }

  /** Every code that has a message for this field. */
  codes(model: Shape, field: string): string[] {
    const prefixes = messagePrefixes(model, field).flatMap((prefix) => [prefix, underscore(prefix)]);
    const keys = [...this.chain, this.english]
      .flatMap((texts) => [...(texts?.keys() ?? [])])
      .filter((key) => key.includes("errors."));
    const codes = keys.flatMap((key) =>
      prefixes.flatMap((each) => (key.startsWith(each) ? key.slice(each.length) : [])),
    );
    return codes.filter(
      (code) => !code.startsWith("attributes.") && !PLURAL_FORMS.some((form) => code.endsWith(`.${form}`)),
    );
  }

  /** The context of a member's messages. It is cached, because every row of a large form asks for the same one. */
  messageContext(model: Shape, name: string): MessageContext {
    return entryOf(this.contexts, model, () => memo((each) => this.newContext(model, each)))(name);
  }

  private newContext(model: Shape, name: string): MessageContext {
    const labelOf = (field: string): string => this.label(model, memberOf(model, field) ?? { name: field });
    return {
      locale: this.locale,
      model: this.modelLabel(model),
      attribute: labelOf(name),
      message: memo((code) => this.message(code, model, name)),
      labelOf,
    };
  }
}

let catalogues = memo((locale) => new Catalogue(locale));

/** What is cached per catalogue is dropped with it when translations are added. */
export function catalogueFor(locale = "en"): Catalogue {
  return catalogues(locale);
}

/**
 * Adds labels and messages in Rails' layout, keyed by locale. Takes an object, such as a parsed rails-i18n file,
 * or JSON text.
 * @example
 * addTranslations({ de: { activerecord: { attributes: { post: { title: "Titel" } } } } });
 */
export function addTranslations(translations: object | string): void {
  const given = translations instanceof Uint8Array ? new TextDecoder().decode(translations) : translations;
  for (const [name, tree] of Object.entries(typeof given === "string" ? fromJson(given) : given)) {
    const locale = canonicalLocale(name);
    if (!locale || !/^[a-z]{2,3}(-|$)/.test(locale) || !tree || typeof tree !== "object") {
      throw new UsageError(`Translations are keyed by locale, as in { de: { errors: … } }, but one key is "${name}".`);
    }
    const texts = entries.get(locale) ?? new Map<string, Text>();
    flatten(tree, "", texts);
    entries.set(locale, texts);
  }
  catalogues = memo((locale) => new Catalogue(locale));
}

function fromJson(text: string): object {
  try {
    if (text.includes("\ufffd")) throw new Error("this was saved in another encoding");
    return { ...JSON.parse(text.trim()) };
  } catch (cause) {
    const reason = (cause as Error).message;
    throw new UsageError(`Translations given as text must be JSON in UTF-8 (${reason}). Parse YAML first.`, { cause });
  }
}

addTranslations({ en, de, fr, es });
