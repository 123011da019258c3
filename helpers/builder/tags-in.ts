/** A start or end tag in rendered markup. */
export interface FoundTag {
  /** In lower case. An end tag's starts with a slash. */
  readonly name: string;
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

// Loops over a visitor's text are `*?` or bounded, because a greedy one can take stack for each character.
/** What follows a tag's name, up to and with its `>`. */
export const REST_OF_TAG = String.raw`[^>=]*(?:=\s*(?:"[^"]*?"|'[^']*?'|(?!["'\s]))[^>=]*)*>`;
export const COMMENT = "<!--[^]*?-->";
export const TEXT_ONLY = String.raw`<(?<raw>script|style|textarea)(?=[\s/>])[^]*?</\k<raw>\s*>`;
/** The elements that have no contents and no end tag. */
export const VOID = /^(area|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;
const ATTRIBUTE = /([^\s"'<>/=]+)(?:\s*=\s*(?:"([^"]*?)"|'([^']*?)'|([^\s>]*)))?/g;

/**
 * Makes a function that lists the tags whose names match a pattern. What only looks like a tag, in a comment, a script
 * or an attribute's value, is passed over. The tags of a script, style or textarea are listed like any others.
 */
export function tagFinder(names: string): (markup: string) => FoundTag[] {
  const wanted = String.raw`/?(?:${names})(?=[\s/>])`;
  // Other tags are taken many at a time, since a long form has too many to make a match of each.
  const others = `(?:[^<]{1,1000}|${COMMENT}|<(?!${wanted}|script|style|textarea)/?[a-z]${REST_OF_TAG}){1,200}`;
  const pattern = new RegExp(`${TEXT_ONLY}|<(?<name>${wanted})${REST_OF_TAG}|${others}`, "gi");
  const startTag = new RegExp(`^<${wanted}${REST_OF_TAG}`, "i");
  return (markup) => {
    const found: FoundTag[] = [];
    const add = (name: string, text: string, start: number): number =>
      found.push({ name: name.toLowerCase(), text, start, end: start + text.length });
    for (const { 0: text, index, groups: { name, raw } = {} } of markup.matchAll(pattern)) {
      if (name) add(name, text, index);
      const opening = raw && startTag.exec(text)?.[0];
      if (!opening) continue;
      const closesAt = text.lastIndexOf("<");
      add(raw, opening, index);
      add(`/${raw}`, text.slice(closesAt), index + closesAt);
    }
    return found;
  };
}

export const allTags = tagFinder("[a-z][a-z0-9-]*");

const TOKENS = new RegExp(`${TEXT_ONLY}|${COMMENT}|</?[a-z]${REST_OF_TAG}`, "gi");

/** Where each comment starts. What only looks like one, in a script or an attribute's value, is passed over. */
export function commentStarts(markup: string): Set<number> {
  const starts = new Set<number>();
  for (const { index } of markup.matchAll(TOKENS)) if (markup[index + 1] === "!") starts.add(index);
  return starts;
}

/** A tag's attributes. Their values are still markup, fit to go between double quotes. */
export function attributesOf({ name, text }: FoundTag): Map<string, string> {
  const attributes = new Map<string, string>();
  for (const [, key = "", double, single, bare] of text.slice(name.length + 1).matchAll(ATTRIBUTE)) {
    const value = double ?? (single ?? bare ?? "").replaceAll('"', "&quot;");
    if (!attributes.has(key.toLowerCase())) attributes.set(key.toLowerCase(), value);
  }
  return attributes;
}

/** The name that a control posts under, without the `[]` of a list. */
export function postedName(attributes: ReadonlyMap<string, string>): string | undefined {
  return attributes.get("name")?.replace(/\[\]$/, "");
}

/** Writes attributes from `attributesOf` into another tag. */
export function copyAttributes(attributes: ReadonlyMap<string, string>, names: Iterable<string>): string {
  return [...names].map((name) => (attributes.has(name) ? ` ${name}="${attributes.get(name)}"` : "")).join("");
}
