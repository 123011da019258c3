import { createRequire } from "node:module";
import type { DOMWindow } from "jsdom";

const IMPLEMENTATION = "jsdom/lib/jsdom/living/window/Location-impl.js";

/**
 * The object that does the work of `window.location`. This is the one private part of jsdom in use: a location's own
 * members cannot be replaced, and jsdom does not say which address a script asked for.
 */
function implementationOf(location: Location): Location {
  let found: Location | undefined;
  let cause: unknown;
  try {
    const { prototype } = createRequire(import.meta.url)(IMPLEMENTATION).implementation;
    const { reload } = prototype;
    prototype.reload = function (this: Location): void {
      found = this;
    };
    location.reload();
    prototype.reload = reload;
  } catch (error) {
    cause = error;
  }
  if (found) return found;
  throw new Error("knockform/testing cannot run scripts in this jsdom. Run: npm install --save-dev jsdom@29", {
    cause,
  });
}

/** Whether going to an address only scrolls, which jsdom does by itself. */
export function isFragment({ document }: DOMWindow, url: URL): boolean {
  return url.href.includes("#") && url.href.split("#")[0] === document.URL.split("#")[0];
}

export function onLocationChange(window: DOMWindow, navigate: (url: URL) => void): void {
  const { document } = window;
  const location = implementationOf(window.location);
  const scroll = location.assign.bind(location);
  const go = (address: string): void => {
    const url = new URL(address, document.baseURI);
    if (isFragment(window, url)) scroll(address);
    else navigate(url);
  };
  Object.assign(location, { assign: go, replace: go, reload: () => navigate(new URL(document.URL)) });
  Object.defineProperty(location, "href", { get: () => document.URL, set: go });
  for (const part of ["protocol", "host", "hostname", "port", "pathname", "search"] as const) {
    Object.defineProperty(location, part, {
      get: () => new URL(document.URL)[part],
      set: (text: string) => go(Object.assign(new URL(document.URL), { [part]: text }).href),
    });
  }
}
