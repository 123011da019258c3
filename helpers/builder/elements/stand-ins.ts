/**
 * A group of choices cannot know what the rest of the form offers for its field. So it marks the markup that it adds
 * to keep a value, and the finished form drops what another control has made needless.
 */
import type { Rendering, RowScope } from "../rendering.js";
import { attributesOf, type FoundTag, tagFinder } from "../tags-in.js";

const [OPEN, CLOSE] = ["<!--stand-in-->", "<!--/stand-in-->"];
const findControls = tagFinder("input|select");

/** Marks markup with one input: a choice that the group lacks, or the hidden input that lets its field be emptied. */
export function standIn({ rendering }: RowScope, markup: string): string {
  rendering.hasStandIns = true;
  return markup && OPEN + markup + CLOSE;
}

/** Keeps each stand-in only if it is the one control that posts its name and value. */
export function settleStandIns({ hasStandIns }: Rendering, markup: string): string {
  if (!hasStandIns || !markup.includes(OPEN)) return markup;
  // The form's own markup is at the even indexes.
  const parts = markup.split(/<!--\/?stand-in-->/);
  const controls = parts.map((part) => findControls(part).map(postedBy));
  const offered = new Set(controls.flatMap((list, at) => (at % 2 ? [] : list.map(({ key }) => key))));
  const earlier = new Set<string>();
  const kept = parts.filter((_, at) => {
    const [own] = at % 2 ? (controls[at] ?? []) : [];
    // A blank after another control of its name would replace that control's value.
    const needless = own && (own.value ? offered.has(own.key) || offered.has(own.any) : earlier.has(own.name));
    if (own) offered.add(own.key);
    for (const { name } of controls[at] ?? []) earlier.add(name);
    return !needless;
  });
  return kept.join("");
}

/**
 * `key` is the name and value of a control. A select keeps every value itself, so its key is `any`, the name alone.
 * A disabled control posts nothing, and so answers only for another disabled one.
 */
function postedBy(tag: FoundTag): { name: string; value: string; key: string; any: string } {
  const attributes = attributesOf(tag);
  const [name = "", value = ""] = [attributes.get("name"), attributes.get("value")];
  const any = attributes.has("disabled") ? `disabled ${name}` : name;
  return { name, value, any, key: tag.name === "select" ? any : `${any}=${value}` };
}
