/**
 * A form that arrives later may need an extra that the page has not loaded, and this fetches it. Only the script that
 * `formScripts` serves has this module, because a bundle imports its extras itself.
 */
import ko from "knockout";
import { create } from "../shared/elements.js";
import { core } from "./for-extras.js";

/** The last two parts of the address of the extra for Turbo and htmx, which the build knows. */
declare const TURBO_HTMX: string;

const { nonce, src = "" } = (document.currentScript ?? {}) as Partial<HTMLScriptElement>;
const asked = new Set<string>();

function fetchAsset(url: string): void {
  const isScript = url.endsWith(".js");
  // A stylesheet goes with the body that it came in, but a script has run.
  if (isScript ? asked.has(url) : document.querySelector(`link[href="${url}"]`)) return;
  asked.add(url);
  const element = isScript ? create("script", { src: url }) : create("link", { rel: "stylesheet", href: url });
  // An extra comes after those that it needs.
  document.head.append(Object.assign(element, { nonce, async: false }));
}

function has(extra: string): boolean {
  return Symbol.for(`knockform.${extra}`) in ko;
}

/** The server cannot know that a page has Turbo or htmx. */
function joinLibrary(): void {
  const url = src.replace(/(\/_knockform\/).*/, `$1${TURBO_HTMX}`);
  if (url !== src && !has("turbo-htmx")) fetchAsset(url);
}

if ("Turbo" in window || "htmx" in window) queueMicrotask(joinLibrary);
for (const type of ["turbo:load", "htmx:load"]) document.addEventListener(type, joinLibrary);

core.extend({
  bound({ formState }) {
    for (const [name, urls] of Object.entries(formState.page.extras ?? {})) {
      const lacking = urls.filter((url) => !(url.endsWith(".js") && has(name)));
      // Trusted Types may refuse the script, which must not unbind the form.
      queueMicrotask(() => lacking.forEach(fetchAsset));
    }
  },
});
