import { defineModel, field, formFor, hasMany } from "knockform";
import { forms, renderForm } from "knockform/express";
import request from "supertest";
import { describe, expect, it, vi } from "vitest";
import { etaApp, FORM_VIEW, formApp, JSON_TYPE, pageOf, showingErrors, textsOf } from "./support.js";

const withSizes = (options) => defineModel("post", { title: field.string(), size: field.string({ options }) });
const away = () => Promise.reject(Object.assign(new Error("The database is away."), { status: 503 }));

describe("async options", () => {
  it("need load before formFor and display, and the error says so", async () => {
    const form = withSizes(async () => [["Small", "s"]]).form({ id: 1, size: "s" });
    expect(() => formFor(form, (f) => f.inputs())).toThrow("await form.load()");
    await form.load();
    expect(String(formFor(form, (f) => f.inputs()))).toContain(">Small</option>");
    expect(form.display("size")).toBe("Small");
  });

  it("are asked for once, for all rows and the row template", async () => {
    const options = vi.fn(async () => ["s"]);
    const Blog = defineModel("blog", { posts: hasMany(withSizes(options)) });
    const form = await Blog.parse({ blog: { posts: [{ size: "s" }, { size: "xl" }] } });
    formFor(form, (f) => f.inputs());
    expect(form.errors.toJSON()).toEqual({ "posts[1].size": ["is not included in the list"] });
    expect(options).toHaveBeenCalledTimes(1);
  });

  it("give each request its own choices, although the form is shared", async () => {
    const blank = withSizes(async ({ user }) => [user]).form();
    const app = etaApp({ "form.eta": FORM_VIEW }).use(forms({ context: (req) => ({ user: req.query.user }) }));
    app.get("/", (_req, res) => renderForm(res, "form", blank));
    for (const user of ["ann", "bob"]) {
      expect(textsOf(pageOf(await request(app).get(`/?user=${user}`)), "option")).toEqual(["", user]);
    }
  });

  it("are asked for again with the request's context, if they looked for it while the form had none", async () => {
    const plain = vi.fn(async () => ["s"]);
    const [own, general] = [withSizes(async ({ user = "nobody" }) => [user]).form(), withSizes(plain).form()];
    await Promise.all([own.load(), general.load()]);
    const app = etaApp({ "form.eta": FORM_VIEW }).use(forms({ context: (req) => ({ user: req.query.user }) }));
    app.get("/waiting", (_req, res) => renderForm(res, "form", own));
    app.get("/own", (_req, res) => res.render("form", { form: own }));
    app.get("/general", (_req, res) => res.render("form", { form: general }));
    app.use((error, _req, res, _next) => res.status(500).send(error.message));
    const optionsAt = async (path) => textsOf(pageOf(await request(app).get(path)), "option");
    for (const user of ["ann", "bob"]) expect(await optionsAt(`/waiting?user=${user}`)).toEqual(["", user]);
    expect((await request(app).get("/own?user=ann")).text).toContain("Model.form(record, { context })");
    expect([await optionsAt("/general?user=ann"), plain.mock.calls.length]).toEqual([["", "s"], 1]);
  });

  it("leave renderForm synchronous for a form that has none", async () => {
    const app = etaApp({ "form.eta": FORM_VIEW }).use(forms());
    let calls = 0;
    app.get("/", (_req, res) => {
      const render = vi.spyOn(res, "render");
      renderForm(res, "form", withSizes(() => ["s"]).form());
      calls = render.mock.calls.length;
    });
    await request(showingErrors(app)).get("/").expect(200);
    expect(calls).toBe(1);
  });

  it("pass a rejection to Express", async () => {
    const { app } = formApp({ model: withSizes(() => Promise.reject(new Error("No sizes."))) });
    await request(app).get("/posts").expect(500, "No sizes.");
  });

  it("give back what was typed while the database is away", async () => {
    const { app, saved } = formApp({ model: withSizes(away), settings: { onError: () => {} } });
    const page = pageOf(await request(app).post("/posts").send("post[title]=Tide&post[size]=s").expect(503));
    expect([page.getElementById("post_title").value, page.getElementById("post_size").value]).toEqual(["Tide", "s"]);
    expect(saved).toEqual([]);
  });
});

describe("a question from the page", () => {
  it("is refused if the server does not know it, and saves nothing", async () => {
    const { app, saved } = formApp();
    const body = new URLSearchParams({ _intent: "check", _check: "post[title]=Tide", _ask: '{"constructor":""}' });
    await request(app).post("/posts").accept(JSON_TYPE).send(String(body)).expect(400);
    expect(saved).toEqual([]);
  });
});
