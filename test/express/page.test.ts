import { readFileSync } from "node:fs";
import express from "express";
import { addTranslations, defineModel, FormBuilder, field, html } from "knockform";
import { forms, readForm, renderForm } from "knockform/express";
import request from "supertest";
import { describe, expect, it } from "vitest";
import { etaApp, FORM_VIEW, folderOf, Post, pageOf, showingErrors, submissionOf, textsOf } from "./support.js";

const built = (name) => readFileSync(new URL(`../../dist/browser/${name}`, import.meta.url), "utf8");
const EXTRAS = JSON.parse(built("extras.json"));

function appWith(view, settings = {}, locals = {}) {
  const app = etaApp({ "page.eta": view }).use(forms(settings));
  app.get("/", (_req, res) => res.render("page", { form: Post.form(), ...locals }));
  app.use(async (req, res) => renderForm(res, "page", await readForm(req, Post)));
  return showingErrors(app);
}

const show = async (...given) =>
  pageOf(
    await request(appWith(...given))
      .get("/")
      .expect(200),
  );
const filesOf = (page) =>
  [...page.querySelectorAll("script[src], link")].map((tag) => (tag.src ?? tag.href).split("/").at(-1));

describe("forms in a template", () => {
  it("take the theme, builder and language from forms()", async () => {
    class Starred extends FormBuilder {
      starred(name) {
        return html`${this.input(name)}★`;
      }
    }
    addTranslations({ sv: { attributes: { title: "Rubrik" } } });
    const view = '<%= it.formFor(it.form, (f) => f.starred("title")) %>';
    const app = appWith(view, { theme: "bootstrap", builder: Starred, locale: (req) => req.query.lang });
    await request(app)
      .get("/?lang=sv")
      .expect(/Rubrik.*form-control.*★/s);
    await request(app)
      .get("/?lang=not a language")
      .expect(200, />Title</);
  });

  it("take the request's context, without leaving it on a shared form", async () => {
    const form = defineModel("note", { tag: field.string({ options: ({ tags }) => tags }) }).form();
    const app = appWith(FORM_VIEW, { context: (req) => ({ tags: [req.query.tag] }) }, { form });
    for (const tag of ["a", "b"])
      expect(textsOf(pageOf(await request(app).get(`/?tag=${tag}`)), "option").at(-1)).toBe(tag);
    await request(appWith(FORM_VIEW, { context: async () => ({}) }))
      .get("/")
      .expect(500, /cannot be async/);
  });

  it("never share an id, and start afresh in each response", async () => {
    const app = appWith(FORM_VIEW.repeat(3));
    for (const _ of [1, 2]) {
      const ids = [...pageOf(await request(app).get("/")).querySelectorAll("[name='post[title]']")].map(({ id }) => id);
      expect(ids).toEqual(["post_title", "form2_post_title", "form3_post_title"]);
    }
  });

  it("go back to where they were posted, unless a button has an address of its own", async () => {
    const again = async (view, url) => submissionOf(await request(appWith(view)).post(url).send("post[title]=")).action;
    expect(await again(FORM_VIEW, "/write?next=%2F")).toBe("/write?next=%2F");
    expect(await again(FORM_VIEW, "/me?_method=PUT")).toBe("/me?_method=PUT");
    expect(await again(FORM_VIEW, "//other.test/x")).toBe("/other.test/x");
    expect(await again('<%= it.formFor(it.form, (f) => f.submit({ formaction: "/draft" })) %>', "/draft")).toBe(
      "/posts",
    );
  });

  it("send the token with buttons too, but not to another site", async () => {
    const view = '<%= it.buttonTo("a", "/a") %><%= it.buttonTo("b", "https://other.test/b") %>';
    const page = await show(view, { csrf: { token: () => "t", verify: () => true } });
    expect([...page.forms].map((form) => form.elements.namedItem("_csrf")?.value)).toEqual(["t", undefined]);
  });

  it("work in EJS", async () => {
    const view = '<%- formFor(form, (f) => [raw("<hr>"), f.input("title")]) %><%- formScripts() %>';
    const app = express()
      .set("view engine", "ejs")
      .set("views", folderOf({ "form.ejs": view }));
    app.use("/with", forms());
    app.use(async (req, res) => renderForm(res, "form", await readForm(req, Post)));
    const page = pageOf(await request(showingErrors(app)).post("/with").send("post[title]=").expect(422));
    expect([textsOf(page, ".kf-error"), filesOf(page)]).toEqual([["can't be blank"], ["knockform.js"]]);
    await request(app)
      .post("/without")
      .send("post[title]=")
      .expect(500, /app\.use\(forms\(\)\)/);
  });
});

describe("formScripts", () => {
  it("gives each tag once, not deferred, with the nonce", async () => {
    const page = await show(
      '<%= it.formStyles() %><%= it.formStyles() %><%= it.formScripts({ knockout: false, nonce: "n" }) %><%= it.formScripts() %>',
    );
    expect(filesOf(page)).toEqual(["knockform.css", "knockform-bare.js"]);
    expect(page.querySelector("script").getAttributeNames()).toEqual(["src", "nonce"]);
  });

  it.each(Object.keys(EXTRAS))("loads %s after the script and the extras that it needs", async (extra) => {
    const scripts = filesOf(await show(`<%= it.formScripts({ extras: ["${extra}"] }) %>`)).filter((name) =>
      name.endsWith(".js"),
    );
    expect([scripts[0], scripts.at(-1)]).toEqual(["knockform.js", `${extra}.js`]);
    for (const need of EXTRAS[extra]) expect(scripts).toContain(`${need}.js`);
  });

  it("names the extras that exist", async () => {
    await request(appWith('<%= it.formScripts({ extras: ["draft"] }) %>'))
      .get("/")
      .expect(500, /no extra "draft".*It has: .*drafts/);
  });

  it("adds drafts for a form that keeps one, whether the form comes before or after", async () => {
    const [form, scripts] = [
      "<%= it.formFor(it.form, { draft: { user: 1 } }, (f) => f.submit()) %>",
      "<%= it.formScripts() %>",
    ];
    for (const view of [form + form + scripts, scripts + form + form]) {
      expect(filesOf(await show(view)).filter((name) => name.endsWith(".js"))).toEqual(["knockform.js", "drafts.js"]);
    }
  });
});

describe("the script", () => {
  const app = () => appWith("<%= it.formScripts() %>");
  const urlIn = async (server, path = "/") => pageOf(await request(server).get(path)).querySelector("script").src;

  it.each([
    ["gzip, br", "br"],
    ["gzip, br;q=0", "gzip"],
    ["identity", undefined],
  ])("is served for good to Accept-Encoding: %s", async (accepted, encoding) => {
    const server = app();
    const get = async (headers) =>
      request(server)
        .get(await urlIn(server))
        .set({ "Accept-Encoding": accepted, ...headers });
    const { text, headers } = await get();
    expect(text).toBe(built("knockform.js"));
    expect(headers["content-encoding"]).toBe(encoding);
    expect(headers).toMatchObject({ "cache-control": "public, max-age=31536000, immutable", vary: "Accept-Encoding" });
    expect((await get({ "If-None-Match": headers.etag })).status).toBe(304);
  });

  it("is served uncached under an outdated fingerprint", async () => {
    await request(app())
      .get("/_knockform/0123/knockform.js")
      .expect(200, built("knockform.js"))
      .expect("Cache-Control", "no-store");
  });

  it("is served, with forms that post there, when the app is on a sub-path", async () => {
    const server = express().use("/shop", appWith(`${FORM_VIEW}<%= it.formScripts() %>`));
    const reply = await request(server).get("/shop");
    const { src } = pageOf(reply).querySelector("script[src]");
    expect([submissionOf(reply).action, src]).toEqual(["/shop/posts", expect.stringMatching(/^\/shop\/_knockform\//)]);
    await request(server)
      .get(src)
      .expect(200)
      .expect("Content-Type", /javascript/);
  });

  it("shares its address with no other file", async () => {
    const server = express().use(forms());
    for (const name of ["extras.json", "nope.js", "..%2Findex.js"])
      await request(server).get(`/_knockform/0/${name}`).expect(404);
  });
});
