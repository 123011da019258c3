/**
 * A form that arrives later may need an extra that the page has not loaded, and this fetches it. Only the script that
 * `formScripts` serves has this module, because a bundle imports its extras itself.
 */
import ko from "knockout";
import { create } from "../shared/elements.js";
import { core } from "./for-extras.js";

const { nonce } = document.currentScript ?? {};
const asked = new Set<string>();

function fetchAsset(url: string): void {
  if (asked.has(url)) return;
  asked.add(url);
  const isScript = url.endsWith(".js");
  const element = isScript ? create("script", { src: url }) : create("link", { rel: "stylesheet", href: url });
  // An extra comes after those that it needs.
  document.head.append(Object.assign(element, { nonce, async: false }));
}

core.extend({
  bound({ formState }) {
    for (const [name, urls] of Object.entries(formState.page.extras ?? {})) {
      if (Symbol.for(`knockform.${name}`) in ko) continue;
      // Trusted Types may refuse the script, which must not unbind the form.
      queueMicrotask(() => urls.forEach(fetchAsset));
    }
  },
});
