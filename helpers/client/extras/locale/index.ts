import { watchLinks } from "./links.js";
import { switchTo } from "./switch.js";

let queue: Promise<unknown> = Promise.resolve();

/**
 * Puts the page into the language that `url` renders it in, and keeps what is in its forms. False means that this
 * could not be done, and that nothing has changed. Language links call it by themselves.
 * @example
 * await switchLocale("?locale=de");
 */
export function switchLocale(url: string | URL): Promise<boolean> {
  const target = new URL(url, document.baseURI);
  if (target.origin !== location.origin) {
    return Promise.reject(new Error("knockform: switchLocale takes an address of this site, such as ?locale=de."));
  }
  const switched = queue.then(() => switchTo(target));
  queue = switched.catch(() => undefined);
  return switched;
}

if (typeof document !== "undefined") watchLinks(switchLocale);
