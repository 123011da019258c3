import { html } from "knockform";

import { samples } from "../../docs/pages.js";
import { navigateBy } from "../../support/browser.js";

import { startSite, whenArrived, whenBound, whenSettled } from "../../support/site.js";
import { sourceOf } from "../core/support.js";

export const TURBO = sourceOf("@hotwired/turbo");
export const HTMX = sourceOf("htmx.org/dist/htmx.js");

/** Turbo fetches a link that the mouse rests on, and would later show that answer in place of a newer one. */
const NO_PREFETCH = html`<meta name="turbo-prefetch" content="false">`;

/** The manual's sample that has some text in it. */
export const recipe = (language, text) =>
  samples(language, ["docs/libraries.md"]).find(({ code }) => code.includes(text)).code;

/** The scripts and the wrapper of a page, for each way in which a library takes over its forms and links. */
export const WAYS = {
  "Turbo Drive": { sources: [TURBO], wrap: (content) => content },
  "a Turbo Frame": { sources: [TURBO], wrap: (content) => html`<turbo-frame id="part">${content}</turbo-frame>` },
  "hx-boost": { sources: [HTMX], wrap: (content) => html`<div hx-boost="true">${content}</div>` },
  "hx-patch": { sources: [HTMX], attributes: { "hx-patch": "/quizzes/1" } },
  "hx-patch on the button": { sources: [HTMX], button: { "hx-patch": "/quizzes/1", "hx-target": "closest form" } },
  "htmx with idiomorph": {
    sources: [HTMX, sourceOf("idiomorph/dist/idiomorph-ext.js")],
    attributes: { "hx-patch": "/quizzes/1", "hx-ext": "morph", "hx-swap": "morph", "hx-select": "form,#end" },
  },
  "no library": { sources: [] },
};

/**
 * Serves a model's form and a page `/away`, each with a link to the other, and opens the stored record's form or `path`.
 * A save leads to `/away`.
 */
export async function openBeside(newPage, way, model, given = {}) {
  const { record, path = "/quizzes/1/edit", options, block, sources = [], head, prepare, settings, ...rest } = given;
  const { sources: own, wrap = (content) => content, attributes, button } = WAYS[way];
  const site = await startSite({ csp: false, ...settings });
  const tags = [NO_PREFETCH, head, ...[...own, ...sources].map(site.script)];
  const form = (f) => [f.errorSummary(), block ? block(f) : f.inputs(), f.submit("Save", { ...button })];
  const main = (it) =>
    wrap([html`<a href="/away">Away</a>`, it.formFor(it.form, { html: attributes, ...options }, form)]);
  site.page("/away", () => wrap(html`<p id="end"><a href="/quizzes/1/edit">Edit</a></p>`), {
    head: tags,
    scripts: rest.away,
  });
  await prepare?.(site);
  const { away: _away, ...others } = rest;
  const records = await site.resource(model, { main, head: tags, location: () => "/away", ...others });
  if (record) await records.create(record);
  const page = await newPage();
  await page.goto(site.url(path));
  if (path !== "/away") await whenBound(page);
  if (own.length) await page.waitForFunction(() => Symbol.for("knockform.turbo-htmx") in window.ko);
  await page.evaluate("window.neverUnloaded = true");
  return { site, page, records };
}

export async function follow(page, name) {
  await page.getByRole("link", { name }).click();
  if (name !== "Away") return whenArrived(page);
  await page.locator("#end").waitFor();
  await whenSettled(page);
}

export async function goBack(page) {
  await navigateBy(page, "history.back()");
  await whenBound(page);
}
