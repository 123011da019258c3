import { once } from "node:events";
import { createServer } from "node:http";
import express from "express";
import { html } from "knockform";
import { forms, resource } from "knockform/express";
import { createSubmissionsTable, kyselyStore } from "knockform/kysely";
import { sql } from "kysely";
import { expect, onTestFinished } from "vitest";
import { pluralName } from "../../helpers/model/inflect.js";
import { connect } from "../store/connect.js";
import { hasItsExtras, isSettled } from "./settled.js";

const COLUMN_TYPES = { integer: "integer", boolean: "integer", float: "real" };

/** The columns of a model's tables, by the store's conventions. */
function tablesOf(model, tables = new Map(), links = []) {
  const known = tables.has(model.name);
  const columns = tables.get(model.name) ?? new Map();
  tables.set(model.name, columns);
  for (const name of links) columns.set(name, "integer");
  if (known) return tables;
  for (const { name, type, list } of model.fields) columns.set(name, (!list && COLUMN_TYPES[type]) || "text");
  for (const { name, model: child, orderBy, belongsTo } of model.associations) {
    if (belongsTo) columns.set(`${name}_id`, "integer");
    const link = child === model ? "parent_id" : `${model.name}_id`;
    tablesOf(child, tables, belongsTo ? [] : [link, ...(orderBy ? [orderBy] : [])]);
  }
  return tables;
}

async function createStore(model, files) {
  const db = connect(":memory:");
  onTestFinished(() => db.destroy());
  for (const [name, columns] of tablesOf(model)) {
    if (name === model.name) columns.set("lock_version", "integer not null default 0");
    const list = [...columns].map(([column, type]) => `, "${column}" ${type}`).join("");
    await sql.raw(`create table "${pluralName(name)}" (id integer primary key autoincrement${list})`).execute(db);
  }
  await createSubmissionsTable(db);
  const save = async (file) => {
    const url = `/files/${files.size + 1}`;
    files.set(url, "");
    files.set(url, await file.text());
    return { name: file.name, type: file.type, size: file.size, url };
  };
  return { db, store: kyselyStore(db, model, { files: { save } }) };
}

/** Express views that are functions. */
function viewClass(views) {
  return class {
    root = "";
    constructor(name) {
      this.name = name;
      this.path = views.has(name) ? name : undefined;
    }
    render(locals, done) {
      done(null, views.get(this.name)(locals));
    }
  };
}

/**
 * An Express app on loopback that lasts for one test, with `forms(settings)` and a strict Content Security Policy.
 * A page's layout takes `script` (the source of a script that runs after ours), `scripts` (the options of
 * `formScripts`, or false for none) and `head`.
 * @example
 * const site = await startSite();
 * const posts = await site.resource(Post, { form: (f) => [f.input("title"), f.submit()], options: { remote: true } });
 * await site.open(page, `/posts/${(await posts.create({ title: "Hello" })).id}/edit`);
 */
export async function startSite({ csp = "default-src 'self'", ...settings } = {}) {
  const views = new Map();
  const scripts = [];
  const [before, routes] = [express.Router(), express.Router()];
  const requests = [];
  const files = new Map();
  const app = express().set("view engine", "function").set("view", viewClass(views));
  app.use((req, res, next) => {
    if (csp) res.set("Content-Security-Policy", csp);
    if (req.method !== "GET") requests.push(req);
    next();
  });
  app.get("/favicon.ico", (_req, res) => res.status(204).end());
  app.get("/scripts/:index", (req, res) => res.type("js").send(scripts[req.params.index]));
  app.use(before, forms(settings), routes);
  const server = createServer(app).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());

  const site = {
    app,
    server,
    /** A router that runs first, to delay, refuse or drop requests. */
    before,
    /** A router that runs after `forms()`. */
    routes,
    /** Every request but a GET, in order. */
    requests,
    /** The text of each stored upload, by URL. */
    files,
    url: (path = "") => `http://127.0.0.1:${server.address().port}${path}`,

    /** Serves some JavaScript, and gives its tag. */
    script: (source) => html`<script src="/scripts/${scripts.push(source) - 1}"></script>`,

    /** Names a view for `res.render` and `renderForm`. `main` gets the locals, `formFor` among them. */
    view(name, main, { script, scripts: wanted, head } = {}) {
      const own = script && site.script(script);
      views.set(name, (it) =>
        String(html`<!doctype html><html lang="en"><head><meta charset="utf-8"><title>Test</title>
<meta name="viewport" content="width=device-width, initial-scale=1">${it.formStyles()}${head}</head>
<body><main><h1>Test</h1>${main(it)}</main>${wanted === false ? "" : it.formScripts(wanted)}${own}</body></html>`),
      );
    },

    page(path, main, layout) {
      site.view(path, main, layout);
      routes.get(path, (_req, res) => res.render(path));
    },

    /**
     * Serves a model's resource from a database of its own. `form` is the block and `options` are those of `formFor`.
     * `main` replaces both. What is not for the layout goes to `resource`.
     */
    async resource(model, given = {}) {
      const { form = (f) => [f.errorSummary(), f.inputs(), f.submit()], options = {}, ...others } = given;
      const { main = (it) => it.formFor(it.form, options, form), script, scripts, head, ...rest } = others;
      const { db, store } = await createStore(model, files);
      site.view(`${pluralName(model.name)}/form`, main, { script, scripts, head });
      routes.use(resource(model, { store, ...rest }));
      const save = async (values, record) => {
        const parsed = await model.parse({ [model.name]: values }, { record, store });
        if (!parsed.ok) throw new Error(parsed.errors.fullMessages().join(". "));
        return store.save(parsed);
      };
      return {
        db,
        store,
        create: (values) => save(values),
        update: async (id, values) => save(values, await store.find(id)),
        find: (id = 1) => store.find(id),
        count: async () => (await store.list()).total,
      };
    },

    /** Goes to a page and waits until its forms are bound. */
    async open(page, path) {
      await page.goto(site.url(path));
      await whenBound(page);
      return page;
    },
  };
  return site;
}

/** Waits until each form of the page is bound, without binding one. */
export async function whenBound(page) {
  await page.locator("form.ko-form").first().waitFor({ state: "attached" });
  await page.locator("form.ko-form:not(:has([data-announcer]))").first().waitFor({ state: "detached" });
  await whenSettled(page);
}

/** Waits until a form that Turbo or htmx has brought is bound, and its extras have run. */
export async function whenArrived(page) {
  await whenBound(page);
  await expect.poll(() => page.evaluate(hasItsExtras)).toBe(true);
}

/** Waits until Turbo or htmx has finished with the page. */
export function whenSettled(page) {
  return expect.poll(() => page.evaluate(isSettled)).toBe(true);
}

/** Runs a function in the page with a form's viewmodel, and gives its result. */
export async function inForm(page, use, argument?, selector = "form.ko-form") {
  const viewmodel = await page.evaluateHandle((form) => window.ko.form(document.querySelector(form)), selector);
  try {
    return await viewmodel.evaluate(use, argument);
  } finally {
    await viewmodel.dispose();
  }
}
