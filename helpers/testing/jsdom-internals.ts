import type { DOMWindow } from "jsdom";

/** jsdom has no public way to navigate or to choose a file, so those two go through the object behind the wrapper. */
function behind<Inner>(wrapper: object): Inner {
  const key = Object.getOwnPropertySymbols(wrapper).find(({ description }) => description === "impl");
  if (!key) throw new Error("knockform/testing does not know this version of jsdom. Install jsdom@29.");
  return Reflect.get(wrapper, key);
}

export function chooseFiles(input: HTMLInputElement, files: readonly File[]): void {
  const chosen = behind<unknown[]>(input.files as FileList);
  chosen.length = 0;
  for (const file of files) chosen.push(behind(file));
}

/** Whether going to an address only scrolls, which jsdom does by itself. */
export function isFragment({ document }: DOMWindow, url: URL): boolean {
  return url.href.includes("#") && url.href.split("#")[0] === document.URL.split("#")[0];
}

export function onLocationChange(window: DOMWindow, navigate: (url: URL) => void): void {
  const { document } = window;
  const location = behind<Location>(window.location);
  const scroll = location.assign.bind(location);
  const go = (address: string): void => {
    const url = new URL(address, document.baseURI);
    if (isFragment(window, url)) scroll(address);
    else navigate(url);
  };
  Object.assign(location, { assign: go, replace: go, reload: () => navigate(new URL(document.URL)) });
  Object.defineProperty(location, "href", { get: () => document.URL, set: go });
}
