import { addTranslations, defineModel, FormBuilder, field, hasMany, html } from "knockform";
import { forms, resource } from "knockform/express";
import { visit } from "knockform/testing";
import supertest from "supertest";
import { describe, expect, test } from "vitest";
import { render } from "../builder/page.js";
import { etaApp } from "./support.js";

const Note = defineModel("note", { text: field.string() });
const Book = defineModel("book", { title: field.string(), weight: field.float(), notes: hasMany(Note) });

describe("a resource", () => {
  const OWN = { "books/index.eta": "<%= it.forms %>" };
  function library(views, options = {}, app = etaApp(views)) {
    const asked = [];
    const list = async ({ filter }) => {
      asked.push(filter);
      return { records: [], total: 0 };
    };
    const store = { list, find: async () => null, save: async () => null, delete: async () => false };
    app.use(forms({ locale: "de" }), resource(Book, { store, filterable: ["title", "weight"], ...options }));
    return { agent: supertest(app), asked };
  }

  test.each([
    ["the built-in page", {}, "html", undefined, { title: "tide" }],
    ["the application's own page", OWN, "html", undefined, {}],
    ["JSON", {}, "json", undefined, {}],
    ["the application's own page", OWN, "html", true, { title: "tide" }],
    ["the built-in page", {}, "html", false, {}],
  ])(
    "searches by q, or leaves it alone, for %s (%j, %s, searchable: %s)",
    async (_name, views, type, searchable, filter) => {
      const { agent, asked } = library(views, { searchable });
      await agent.get("/books?q=tide").accept(type).expect(200);
      expect(asked).toEqual([filter]);
    },
  );

  test("gives a view the application's own local named forms", async () => {
    await library(OWN, { locals: () => ({ forms: "tax" }) })
      .agent.get("/books")
      .expect("tax");
    const app = etaApp(OWN);
    app.locals.forms = "visa";
    await library(OWN, {}, app).agent.get("/books").expect("visa");
  });

  test("reads a link's 1.234 as a fraction on a German page, and a search form's as thousands", async () => {
    const { agent, asked } = library(OWN);
    for (const rest of ["", "&commit=Suchen"]) await agent.get(`/books?filter[weight]=1.234${rest}`).expect(200);
    expect(asked).toEqual([{ weight: 1.234 }, { weight: 1234 }]);
  });
});

test("a button keeps a confirm that is no question, and values that are no object, as attributes", () => {
  const page = render(Book.form(), (f) => f.addItem("notes", { id: "add", confirm: true, values: "a,b" }));
  const button = page.one("#add");
  const attributes = ["confirm", "values", "data-ko-confirm", "value"].map((name) => button.getAttribute(name));
  expect(attributes).toEqual(["true", "a,b", null, "add:notes"]);
});

test("the button of a GET form that is not read by readQuery has the text for a create", () => {
  addTranslations({ en: { helpers: { submit: { sieve: { create: "Find" } } } } });
  const textOf = (as) => render({ q: "" }, { as, method: "get" }, (f) => f.submit()).one("[type=submit]").value;
  expect([textOf("sieve"), textOf("filter")]).toEqual(["Find", "Create Filter"]);
});

test.each(["step", "when", "review", "hint", "inputField", "dateSelect"])(
  "a builder's own %s is called by nothing but its template",
  (name) => {
    class Own extends FormBuilder {}
    Own.prototype[name] = () => html`<hr>`;
    const Dated = Book.extend({ due: field.date({ hint: "Soon" }) });
    expect(render(Dated.form(), { builder: Own }, (f) => [f.inputs(), f[name]()]).all("hr")).toHaveLength(1);
  },
);

test.each(["save", "check"])(
  "a %s passes over the application's own _step, _kept, _ask and _active",
  async (intent) => {
    const form = await Book.parse(`book[title]=Tide&_intent=${intent}&_step=2&_kept[a]=b&_ask=why&_active=1`);
    expect([form.intent, form.errors.size, form.values.title]).toEqual([intent, 0, "Tide"]);
  },
);

describe("in a page", () => {
  function open(script) {
    const view = `<p></p><script>const say = (text) => document.querySelector("p").append(text);</script>
      <%= it.formScripts() %><script>${script}</script>
      <%= it.formFor(it.form, (f) => [f.input("title"), f.button("Go", { type: "button", onclick: "go()" })]) %>`;
    const app = etaApp({ "page.eta": view }).use(forms());
    app.get("/", (_req, res) => res.render("page", { form: Book.form() }));
    return visit(app, "/", { javascript: true });
  }

  test("a test's action does not wait for the page's own timers of 250 ms", async () => {
    const page = await open(`function go() { say("Shown"); count(8); }
      function count(left) { left ? setTimeout(count, 250, left - 1) : say("Gone"); }`);
    await page.press("Go");
    expect(page.text).toMatch(/Shown(?!Gone)/);
  });

  test("a field has the page's own ko.observable.fn.active", async () => {
    const page = await open(`function go() { say(ko.dataFor(document.forms[0]).title.active()); }
      addEventListener("DOMContentLoaded", () => { ko.observable.fn.active = () => "Own"; }, true);`);
    await page.press("Go");
    expect(page.text).toContain("Own");
  });
});
