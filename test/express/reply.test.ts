import express from "express";
import { defineModel, field, hasMany, hasOne } from "knockform";
import { formSaved, readForm, renderForm } from "knockform/express";
import request from "supertest";
import { describe, expect, it } from "vitest";
import { etaApp, FORM_VIEW, formApp, JSON_TYPE, Post, showingErrors } from "./support.js";

describe("renderForm", () => {
  it.each([
    ["text/html,application/xhtml+xml,*/*;q=0.8", /html/],
    ["*/*", /html/],
    ["application/json, text/plain, */*", /json/],
  ])("answers Accept: %s, and says that it varies", async (accept, type) => {
    await request(formApp().app)
      .post("/posts")
      .set("Accept", accept)
      .send("post[title]=")
      .expect(422)
      .expect("Content-Type", type)
      .expect("Vary", "Accept");
  });

  it("answers a check and a row edit with 200, saving nothing", async () => {
    const { app, saved } = formApp();
    const send = (body) => request(app).post("/posts").accept(JSON_TYPE).send(body);
    await send("_intent=check&_check[post][title]=").expect(200, { errors: { title: ["can't be blank"] } });
    await send("_intent=add:comments&post[title]=A").expect(200, { errors: {} });
    expect(saved).toEqual([]);
  });

  it("says that a record is gone with record: null", async () => {
    const app = express().post("/", async (req, res) => {
      const form = await readForm(req, Post, { record: { id: 1, title: "A" } });
      form.conflict(null);
      renderForm(res, "form", form);
    });
    const { body } = await request(app).post("/").accept(JSON_TYPE).send("post[title]=B").expect(409);
    expect(body).toEqual({ errors: { base: [expect.stringContaining("deleted")] }, record: null });
  });

  it("names a missing await and a missing forms()", async () => {
    const app = etaApp({ "form.eta": FORM_VIEW })
      .post("/", (req, res) => renderForm(res, "form", readForm(req, Post)))
      .get("/", (_req, res) => renderForm(res, "form", Post.form()));
    await request(showingErrors(app))
      .post("/")
      .expect(500, /add await/);
    await request(app)
      .get("/")
      .expect(500, /app\.use\(forms\(\)\)/);
  });
});

describe("formSaved", () => {
  const Part = defineModel("part", { name: field.string() });
  const Line = defineModel("line", { name: field.string(), parts: hasMany(Part) });
  const Order = defineModel("order", {
    pin: field.password(),
    lines: hasMany(Line, { allowDestroy: true, orderBy: "position" }),
    box: hasOne(Part),
  });

  async function save(order, saved, { record = undefined, ids = undefined } = {}) {
    const app = express().post("/", async (req, res) =>
      formSaved(res, await readForm(req, Order, { record }), { id: 1, ...saved }, "/o", { ids }),
    );
    return (
      await request(showingErrors(app))
        .post("/")
        .accept(JSON_TYPE)
        .send({ order })
        .expect(record ? 200 : 201)
    ).body;
  }
  const named = (...names) => names.map((name) => ({ name }));

  it("sends declared fields only, and no password", async () => {
    const body = await save({ pin: "1234" }, { pin: "hash", owner_id: 7, lock_version: 3 });
    expect(body).toEqual({ record: { id: 1, lines: [], box: null }, location: "/o", ids: {}, version: "3" });
  });

  it("finds new rows' ids at any depth, in whatever order they were saved", async () => {
    const order = {
      lines: { a: { name: "x", parts: named("p") }, b: { name: "x", parts: named("q") } },
      box: { name: "b" },
    };
    const lines = [
      { id: 8, name: "x", parts: [{ id: 2, name: "q" }] },
      { id: 9, name: "x", parts: [{ id: 3, name: "p" }] },
    ];
    expect((await save(order, { lines, box: { id: 4, name: "B" } })).ids).toEqual({
      "lines[a]": 9,
      "lines[a].parts[0]": 3,
      "lines[b]": 8,
      "lines[b].parts[0]": 2,
      box: 4,
    });
  });

  it("tells new rows from stored and removed ones", async () => {
    const record = { id: 1, lines: [{ id: 1 }, { id: 2 }] };
    const order = { lines: [{ name: "n" }, { id: 1, _destroy: true }, { id: 2, parts: named("p") }] };
    const lines = [
      { id: 2, parts: [{ id: 5, name: "p" }] },
      { id: 3, name: "N" },
    ];
    expect((await save(order, { lines }, { record })).ids).toEqual({ "lines[0]": 3, "lines[2].parts[0]": 5 });
  });

  it.each([
    [
      "by position when the save changed them",
      [
        { id: 5, name: "B", position: 1 },
        { id: 6, name: "A", position: 0 },
      ],
      { "lines[0]": 6, "lines[1]": 5 },
    ],
    [
      "not at all when nothing tells them apart",
      [
        { id: 5, name: "B" },
        { id: 6, name: "A" },
      ],
      {},
    ],
    ["not at all when one is missing", [{ id: 5, name: "a" }], {}],
    [
      "not at all when there is one more",
      [
        { id: 5, name: "a" },
        { id: 6, name: "b" },
        { id: 7, name: "a" },
      ],
      {},
    ],
  ])("lines rows up %s", async (_, lines, ids) => {
    expect((await save({ lines: named("a", "b") }, { lines })).ids).toEqual(ids);
  });

  it("takes ids from the option, and does not report rows that were not loaded as gone", async () => {
    const body = await save({ lines: named("a") }, {}, { ids: { "lines[0]": "u-1" } });
    expect([body.ids, body.record]).toEqual([{ "lines[0]": "u-1" }, { id: 1, box: null }]);
  });

  it("leaves a receipt for a draft that asked for one, and only after a save", async () => {
    const cookiesAfter = async (title, cookie) =>
      (await request(formApp().app).post("/posts").set("Cookie", cookie).send(`_submission=s1&post[title]=${title}`))
        .headers["set-cookie"];
    expect(await cookiesAfter("A", "a=b; knockform_sent_s1=d-7")).toEqual([
      expect.stringMatching(/^knockform_saved_d-7=1;(?!.*HttpOnly)/),
    ]);
    expect(await cookiesAfter("", "knockform_sent_s1=d-7")).toBeUndefined();
    expect(await cookiesAfter("A", "knockform_sent_s2=d-7")).toBeUndefined();
    expect(await cookiesAfter("A", "knockform_sent_s1=a b")).toBeUndefined();
  });

  it("refuses a form that is not ok, and a record that is not awaited", async () => {
    const app = express().post("/", async (req, res) =>
      formSaved(res, await readForm(req, Post), Promise.resolve({}), "/"),
    );
    await request(showingErrors(app))
      .post("/")
      .send("post[title]=")
      .expect(500, /if \(!form\.ok\)/);
    await request(app)
      .post("/")
      .send("post[title]=A")
      .expect(500, /awaited/);
  });
});
