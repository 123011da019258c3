import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { defineModel, field, hasMany, html, themes } from "knockform";
import { compile } from "tailwindcss";
import { startSite, whenBound } from "../../support/site.js";

const read = (name) => readFileSync(createRequire(import.meta.url).resolve(name), "utf8");

const FIRMS = ["Acme", "Acorn", "Beta"].map((name, at) => [name, at + 1]);
const lookup = { search: () => FIRMS, find: (ids) => FIRMS.filter(([, id]) => ids.includes(id)) };
const Line = defineModel("line", { item: field.string({ presence: true }) });
const Order = defineModel("order", {
  title: field.string(),
  name: field.string({ presence: true }),
  site: field.string(),
  code: field.string(),
  notes: field.text(),
  price: field.decimal({ currency: "EUR" }),
  total: field.decimal({ compute: () => "80.00" }),
  due: field.date(),
  born: field.date(),
  country: field.string({ options: ["CA", "DE"] }),
  region: field.string({ dependsOn: ["country"], options: () => ["North", "South"] }),
  firmId: field.integer({ lookup }),
  plan: field.string({ presence: true, options: [[html`Small <small>two seats</small>`, "s"], "Large", "Huge"] }),
  tags: field.list(field.string(), { options: ["Red", "Green"] }),
  gift: field.boolean(),
  card: field.string({ when: { gift: true } }),
  level: field.integer(),
  picture: field.file(),
  public: field.boolean(),
  tint: field.string(),
  nick: field.string(),
  lines: hasMany(Line, { allowDestroy: true, orderBy: "position" }),
});
const Visit = defineModel(
  "visit",
  { guest: field.string(), city: field.string() },
  { steps: { about: ["guest"], place: ["city"], review: [] } },
);

const fields = (f) => [
  f.errorSummary(),
  f.input("title", { hint: "As it is printed." }),
  f.input("name"),
  f.input("site", { as: "url", readonly: true }),
  f.input("code", { disabled: true }),
  f.input("notes", { placeholder: "Anything else" }),
  f.inputs("price", "total", "due"),
  f.input("born", { as: "dateSelect" }),
  f.inputs("country", "region", "firmId"),
  f.input("plan", { as: "radio", disabled: ["Huge"] }),
  f.inputs("tags", "gift", "card"),
  f.input("level", { as: "range" }),
  f.input("picture"),
  html`<div data-bind="tabs: true"><section><h2>Look</h2>
${f.input("public", { "data-bind": "onoff: true" })}${f.input("tint", { "data-bind": "color: true" })}
${f.input("nick", { "data-bind": "inplace: true" })}<p class="kf-autosave" data-autosave="failed">Not saved</p></section>
<section><h2>More</h2></section></div>`,
  f.inputs("lines"),
  f.submit({ id: "save" }),
];

/** The stylesheet that a user of each theme has. Tailwind's is built for the theme's classes, as a project's is. */
async function stylesheet(theme, dir) {
  if (theme === "default") return "body { font-family: system-ui, sans-serif }";
  if (theme === "bootstrap") return read(`bootstrap/dist/css/bootstrap${dir === "rtl" ? ".rtl" : ""}.css`);
  const tailwind = await compile(read("tailwindcss/index.css"));
  return tailwind.build(Object.values(themes.tailwind).flatMap((classes) => classes.split(" ")));
}

const PAGE = `
main { padding: 1rem }
[data-mode="painted"] body { background: #1f2937; color: #ddd }
[data-mode="grey"] body { background: #f0f1f3 }`;

const PNG = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg==";

/**
 * Opens a page with every control, after a failed save. With the script it also has a restored draft, a clash and open
 * suggestions. Without, it has a kept file, and the buttons and notes that stand in for the script.
 */
export async function openEverything(page, theme, { dir = "ltr", script = true } = {}) {
  const site = await startSite({ theme, locale: dir === "rtl" ? "ar" : "en", csp: "default-src 'self' data:" });
  const css = (await stylesheet(theme, dir)) + PAGE;
  site.before.get("/theme.css", (_req, res) => res.type("css").send(css));
  const orders = await site.resource(Order, {
    head: html`<link rel="stylesheet" href="/theme.css">`,
    scripts: script && { extras: "bindings" },
    main: (it) => [
      it.formFor(it.form, { draft: { user: "ann" }, html: { novalidate: true } }, fields),
      it.formFor(Visit.form({ guest: "Ann" }), { url: "/visits" }, (f) => f.inputs()),
    ],
  });
  const stored = { title: "Old", name: "Ann", plan: "s", site: "https://example.com/", code: "A1", tags: ["Red"] };
  await orders.create({ ...stored, due: "2024-03-04", public: true, nick: "Annie", lines: [{ item: "Tea" }] });
  await page.goto(site.url("/orders/1/edit"));
  if (script) {
    await whenBound(page);
    await page.fill("#order_title", "Mine");
    await page.waitForFunction(() => localStorage.length);
  }
  await orders.update(1, { title: "Theirs" });
  if (script) {
    await page.reload();
    await page.locator("[data-clashes]").waitFor();
    await page.locator("[data-steps] button").last().click();
  }
  await page.fill("#order_name", "");
  await page.setInputFiles("#order_picture", {
    name: "dot.png",
    mimeType: "image/png",
    buffer: Buffer.from(PNG, "base64"),
  });
  await page.click("#save");
  await page.locator("[data-summary] a").first().waitFor();
  await page.evaluate((dir) => document.documentElement.setAttribute("dir", dir), dir);
  if (script) {
    await page.fill("#order_firmId", "a");
    await page.locator(".kf-suggestions > li").first().waitFor();
    await page.keyboard.press("ArrowDown");
  }
}

/** The ways in which a page can be light or dark. */
export const MODES = {
  light: {},
  grey: { mode: "grey" },
  "dark by color-scheme": { scheme: "dark" },
  "dark by its own colours": { mode: "painted" },
  "forced light": { forcedColors: "active" },
  "forced dark": { forcedColors: "active", colorScheme: "dark" },
};

export async function showIn(page, { mode = "", scheme = "light", colorScheme = "light", forcedColors = "none" }) {
  await page.emulateMedia({ colorScheme, forcedColors, reducedMotion: "reduce" });
  await page.evaluate(
    ([mode, scheme]) => {
      const { dataset, style } = document.documentElement;
      Object.assign(dataset, { mode, bsTheme: scheme });
      // axe takes a page with no background for white.
      Object.assign(style, { background: "Canvas", colorScheme: scheme === "dark" ? scheme : "" });
      for (const animation of document.getAnimations()) animation.finish();
    },
    [mode, scheme],
  );
}
