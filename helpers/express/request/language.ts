import type { Request } from "express";
import { canonicalLocale, nearestTags } from "../../model/language-tags.js";

/** A browser sends a handful, and each costs a look-up in `Intl`. */
const MOST_ACCEPTED = 20;
/** The list may come from a visitor's query string. */
const MOST_OFFERED = 200;

function tagsOf(list: readonly unknown[], most: number): string[] {
  return list.slice(0, most).flatMap((tag) => (typeof tag === "string" && canonicalLocale(tag)) || []);
}

/** Of the offered languages: the one that a posted form was shown in, the best for `Accept-Language`, or the first. */
export function chooseLanguage(req: Request, offered: readonly unknown[], shown?: string): string | undefined {
  if (!req.res?.headersSent) req.res?.vary("Accept-Language");
  const tags = tagsOf(offered, MOST_OFFERED);
  if (shown && tags.includes(shown)) return shown;
  for (const wanted of tagsOf(req.acceptsLanguages(), MOST_ACCEPTED)) {
    const [nearest] = nearestTags(wanted, tags);
    if (nearest) return nearest;
  }
  return tags[0];
}
