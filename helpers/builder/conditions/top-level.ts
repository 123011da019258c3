import { COMMENT, REST_OF_TAG, TEXT_ONLY, VOID } from "../tags-in.js";

const NODE = new RegExp(String.raw`${COMMENT}|${TEXT_ONLY}|<(?<end>/?)(?<name>[a-z][^\s/>]{0,99})${REST_OF_TAG}`, "gi");
/** Elements whose end tag may be left out before the next of their kind. */
const SELF_ENDING = /^(p|dt|dd|option)$/;

/**
 * Gives attributes to each outermost element that has no `data-when` yet. Text outside any element goes into a span
 * that has them. Comments stay as they are.
 */
export function withTopLevelAttributes(markup: string, attributes: string): string {
  let [done, from, open, depth] = ["", 0, "", 0];
  const takeTextUpTo = (end: number): void => {
    const text = markup.slice(from, end);
    done += depth || !text.trim() ? text : `<span${attributes}>${text}</span>`;
  };
  for (const { 0: text, index, groups: { end, name: tagName, raw } = {} } of markup.matchAll(NODE)) {
    const name = (tagName ?? raw)?.toLowerCase();
    if (depth && name !== open) continue;
    takeTextUpTo(index);
    from = index + text.length;
    if (name && !end && SELF_ENDING.test(name)) depth = 0;
    const at = (name?.length ?? 0) + 1;
    const isBare = name && !end && !depth && !text.startsWith(' data-when="', at);
    done += isBare ? text.slice(0, at) + attributes + text.slice(at) : text;
    if (!name || raw || VOID.test(name)) continue;
    open = name;
    depth = Math.max(0, depth + (end ? -1 : 1));
  }
  takeTextUpTo(markup.length);
  return done;
}
