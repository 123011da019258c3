import express from "express";
import { defineModel, field, formFor, hasMany } from "knockform";
import { formSaved, forms, readForm, readQuery, renderForm } from "knockform/express";
import { visit } from "knockform/testing";
import supertest from "supertest";
import { describe, expect, test } from "vitest";
import { scriptedPage, staticPage } from "../support/jsdom-page.js";
import { etaApp, Post, postStore, showingErrors } from "./support.js";

const Term = defineModel("term", { word: field.string() });
const Search = defineModel("search", {
  q: field.string({ length: { maximum: 10 } }),
  price: field.float(),
  from: field.date(),
  used: field.boolean(),
  inStock: field.boolean({ default: true }),
  tags: field.list(field.string(), { options: ["a", "b"] }),
  kinds: field.list(field.string(), { options: ["x", "y"], default: ["x"] }),
  terms: hasMany(Term, { allowDestroy: true }),
});

/** A search page. `read` gives the form that its route got for a query. */
function searchSite({
  model = Search,
  as = undefined,
  locale = "en",
  block = "<%= f.inputs() %>",
  url = undefined,
  after = "",
} = {}) {
  const options = JSON.stringify({ method: "get", as, url });
  const view = `<%= it.formFor(it.form, ${options}, (f) => { %><%= f.errorSummary() %>${block}<%= f.submit() %><% }) %>${after}`;
  let form;
  const app = etaApp({ "search.eta": view }).use(forms({ locale }));
  app.get("/find", async (req, res) => {
    form = await readQuery(req, model, { as });
    renderForm(res, "search", form);
  });
  const get = (query = "") => supertest(showingErrors(app)).get(`/find?${query}`);
  const read = async (query) => (await get(query)) && form;
  return { app, get, read, last: () => form };
}

describe.each([
  ["without the script", staticPage],
  ["with the script", (markup) => Object.assign(scriptedPage(markup), { bound: true })],
])("%s", (_name, open) => {
  const pageAt = async (site, query = "") => {
    const page = open((await site.get(query)).text);
    if (page.bound) await page.loaded();
    page.form.addEventListener("submit", (event) => event.preventDefault());
    const sent = () => {
      page.document.querySelector("input[type=submit]").click();
      return page.body();
    };
    return Object.assign(page, { sent });
  };

  test.each([[undefined], [false]])("what is typed comes back, in German and with as: %s", async (as) => {
    const site = searchSite({ as, locale: "de" });
    const page = await pageAt(site);
    page.type("q", "tide");
    page.type("price", "1.234,5");
    page.type("from", "2030-12-31");
    page.type("inStock", false);
    page.type("kinds_x", false);
    page.type("tags_b", true);
    const query = page.sent();
    expect([...query.keys()].filter((name) => /(^|\[)_/.test(name))).toEqual([]);
    const form = await site.read(query);
    expect([form.ok, form.values]).toEqual([
      true,
      { q: "tide", price: 1234.5, from: "2030-12-31", used: null, inStock: false, tags: ["b"], kinds: [], terms: [] },
    ]);
    const again = await pageAt(site, query);
    expect((await site.read(again.sent())).values).toEqual(form.values);
  });

  test.each([[undefined], [false]])("a language that a link chose lasts through searches, as: %s", async (as) => {
    const site = searchSite({ as, locale: (req) => req.query.lang ?? ["en", "de"] });
    const page = await pageAt(site, "lang=de");
    page.type("price", "1.500");
    const again = await pageAt(site, page.sent());
    expect([site.last().locale, site.last().values.price]).toEqual(["de", 1500]);
    const form = await site.read(again.sent());
    expect([form.locale, form.values.price]).toEqual(["de", 1500]);
    expect(String((await pageAt(site)).sent())).not.toContain("_locale");
  });

  test("a search that was typed in one language means the same when sent again from a page in another", async () => {
    const site = searchSite({ as: false, locale: (req) => req.query.locale });
    const page = await pageAt(site, "price=1.500&_locale=de&locale=en");
    expect([site.last().locale, site.last().values.price]).toEqual(["en", 1500]);
    expect((await site.read(page.sent())).values.price).toBe(1500);
  });

  test("bare names give the address ?q=tide", async () => {
    const page = await pageAt(searchSite({ as: false, model: Search.pick("q", "used", "tags") }));
    page.type("q", "tide");
    expect([page.form.getAttribute("action"), String(page.sent())]).toEqual(["/find", "q=tide"]);
    expect(page.all("input[type=hidden], [type=submit][name]")).toEqual([]);
    expect(page.document.querySelector("[type=submit]").value).toBe("Search");
  });

  test("a text area replaces the action's parameter of its name", async () => {
    const page = await pageAt(searchSite({ as: false, block: '<%= f.textArea("q") %>', url: "/find?q=old" }));
    page.type("q", "new");
    expect(String(page.sent())).toBe("q=new");
  });

  test("the action's own parameters are kept, unless a control replaces them", async () => {
    const site = searchSite({ as: false, model: Search.pick("q", "used"), url: "/find?shop=a%26b&q=old&used=1#hits" });
    const page = await pageAt(site);
    page.type("q", "new");
    expect([page.form.getAttribute("action"), String(page.sent())]).toEqual(["/find#hits", "q=new&shop=a%26b"]);
  });

  test.each([
    ["de", "text", "1,234"],
    ["fr", "number", "1.234"],
  ])("a number input needs no hidden field in %s", async (locale, type, text) => {
    const site = searchSite({ as: false, locale, block: '<%= f.numberField("price") %>' });
    const page = await pageAt(site, "price=2.5");
    expect([page.all("[name=price]")[0].type, String(page.sent())]).toEqual([
      type,
      `price=2${type === "text" ? "%2C" : "."}5`,
    ]);
    page.type("price", text);
    expect((await site.read(page.sent())).values.price).toBe(1.234);
  });
});

test("the script adds rows with bare names, and follows a control that has no binding", async () => {
  const block = '<input name="q"><%= f.inputs("terms") %>';
  const site = searchSite({ as: false, model: Search.pick("q", "terms"), block });
  const page = scriptedPage((await site.get()).text);
  await page.loaded();
  page.type(page.document.querySelector("[name=q]"), "tide");
  page.press("add:terms");
  page.type("terms_attributes_0_word", "moon");
  expect(page.vm.q()).toBe("tide");
  expect(decodeURIComponent(String(page.body()))).toBe("q=tide&terms_attributes[0][word]=moon");
  expect((await site.read(page.body())).values).toEqual({ q: "tide", terms: [{ word: "moon" }] });
});

test.each([false, true])("a search has conditions and lookups, with javascript: %s", async (javascript) => {
  const shops = [{ value: 7, label: "Oban" }];
  const Nearby = defineModel("nearby", {
    local: field.boolean(),
    shop_id: field.integer({ when: { local: true }, lookup: { search: () => shops, find: () => shops } }),
  });
  const { app, last } = searchSite({ as: false, model: Nearby, after: "<%= it.formScripts() %>" });
  const page = await visit(app, "/find", { javascript });
  await page.fill({ Local: true, Shop: "Oban" });
  await page.press("Search");
  expect([last().ok, last().values, page.value("Shop")]).toEqual([true, { local: true, shop_id: 7 }, "Oban"]);
});

test("a lookup's results need no hidden field, and choosing one is enough", async () => {
  const shops = [["Oban", 7]];
  const lookup = { search: (text) => (text === "ob" ? shops : []), find: () => shops };
  const site = searchSite({ as: false, model: defineModel("nearby", { shop: field.integer({ lookup }) }) });
  const page = staticPage((await site.get("_find[shop]=ob")).text);
  expect(page.all("[type=hidden]")).toEqual([]);
  page.type("shop_7", true);
  expect(await site.read(page.body())).toMatchObject({ ok: true, values: { shop: 7 } });
  expect(
    staticPage((await site.get("_find[shop]=zz")).text)
      .body()
      .get("_find[shop]"),
  ).toBe("zz");
});

test("a date in parts has bare names too", async () => {
  const site = searchSite({ as: false, block: '<%= f.dateSelect("from") %>' });
  const page = staticPage((await site.get("from=2030-02-03")).text);
  expect([...page.body().keys()].sort()).toEqual(["from(1i)", "from(2i)", "from(3i)"]);
  expect((await site.read(page.body())).values.from).toBe("2030-02-03");
});

test("a row button works without the script", async () => {
  const form = await searchSite({ as: false }).read("q=x&_intent=add%3Aterms");
  expect([form.ok, form.values.terms.length]).toEqual([false, 1]);
});

test.each(["", "page=2&utm_source=%E0&a=1&a[b]=2&_intent=check&search=1"])(
  "the query '%s' has no errors",
  async (query) => {
    const form = await searchSite().read(query);
    expect([form.ok, form.status, form.values.inStock]).toEqual([true, 200, true]);
    const required = await searchSite({ model: Search.extend({ q: field.string({ presence: true }) }) }).read(query);
    expect([required.ok, required.status, required.errors.size]).toEqual([false, 200, 0]);
  },
);

test("a link may repeat a list's name, and write a number with a point in any language", async () => {
  const { values } = await searchSite({ as: false, locale: "fr" }).read("tags=a&tags=b&price=2.5&page=3");
  expect(values).toMatchObject({ tags: ["a", "b"], price: 2.5, kinds: ["x"] });
});

test("a wrong value is a field's error, and a malformed query a 400", async () => {
  const site = searchSite({ as: false });
  const wrong = await site.get("price=cheap&q[a]=1&tags[]=z");
  expect(wrong.status).toBe(422);
  expect(staticPage(wrong.text).texts("[data-summary]")[0]).toContain("3 errors kept this search from running");
  for (const [query, cause] of [
    ["q=%E0", "percent-encoded"],
    ["q=1&q[a]=2", "both as a value"],
  ]) {
    expect(await site.get(query)).toMatchObject({ status: 400, text: expect.stringContaining(cause) });
  }
});

test("a stored search and a plain object get no hidden fields either", () => {
  const stored = Search.omit("inStock", "kinds").form({
    id: 1,
    lock_version: 2,
    from: "2030-01-01",
    terms: [{ id: 4 }],
  });
  expect(staticPage(formFor(stored, { method: "get" }, (f) => f.inputs())).all("[type=hidden]")).toEqual([]);
  const plain = formFor({ q: "tide", old: false }, { as: false, method: "get", url: "/" }, (f) => f.inputs());
  const page = scriptedPage(plain);
  page.vm.old(true);
  expect(String(page.body())).toBe("q=tide&old=1");
});

test("bare names are refused where they could not work", () => {
  expect(() => formFor(Search.form(), { as: false }, () => "")).toThrow('method: "get"');
  const hiding = () => formFor({ matches: "" }, { as: false, method: "get" }, (f) => f.inputs());
  expect(hiding).toThrow("hides form.matches()");
});

test("no link can save", async () => {
  const { store } = await postStore();
  const app = express().use(forms());
  app.get("/store", async (req, res) => res.json(await store.save(await readQuery(req, Post))));
  app.get("/own", async (req, res) => res.json((await readQuery(req, Post)).changes));
  app.get("/saved", async (req, res) => formSaved(res, await readQuery(req, Post), { id: 1 }, "/"));
  app.get("/form", async (req, res) => {
    const { ok, status } = await readForm(req, Post);
    res.json({ ok, status });
  });
  const agent = supertest(showingErrors(app));
  for (const path of ["/store", "/own", "/saved"]) {
    expect((await agent.get(`${path}?post[title]=x`)).text).toContain("cannot be saved");
  }
  expect((await agent.get("/form?post[title]=x").type("form").send("post[title]=x")).body).toEqual({
    ok: false,
    status: 400,
  });
  expect((await store.list()).total).toBe(0);
});
