import express from "express";
import { defineModel, field, hasMany } from "knockform";
import { forms, readParams } from "knockform/express";
import { visit } from "knockform/testing";
import request from "supertest";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { startSite } from "../support/site.js";

const Note = defineModel("note", {
  title: field.string(),
  lines: hasMany(defineModel("line", { text: field.string() })),
});

let log;
beforeEach(() => {
  log = vi.spyOn(console, "warn").mockImplementation(() => {});
});
afterEach(() => log.mockRestore());

async function siteWith(settings, options?) {
  const site = await startSite(settings);
  await site.resource(Note, options);
  return request(site.url());
}

it.each([
  ["zh", "zh-CN"],
  ["zh-HK,zh;q=0.9", "zh-TW"],
  ["no", "nb"],
  ["pt", "pt-BR"],
  ["sr-Latn,pt-PT;q=0.5", "pt-BR"],
  ["nb;q=0.1,en-GB", "en"],
  ["nb;q=0,fi", "de"],
  ["*", "de"],
  [";;, 12", "de"],
])("Accept-Language: %s chooses %s from a list", async (header, chosen) => {
  const site = await siteWith({ locale: ["de", "en", "zh-CN", "zh-TW", "nb", "pt-BR", "sr"] });
  await site
    .get("/notes")
    .set("Accept-Language", header)
    .expect("Vary", /Accept-Language/)
    .expect(200, new RegExp(`<html lang="${chosen}"`));
});

it("a list with something that is no language is refused at once", () => {
  expect(() => forms({ locale: ["en", "no such"] })).toThrow('"no such" is not a locale');
});

it("a built-in page takes its direction from the script", async () => {
  const site = await siteWith({ locale: (req) => req.query.locale });
  const directions = { rtl: "ar he ug ckb sd pa-Arab pa-PK dv ff-Adlm", ltr: "en pa sd-Deva ar-Latn tlh" };
  for (const [direction, locales] of Object.entries(directions)) {
    for (const locale of locales.split(" "))
      await site.get(`/notes?locale=${locale}`).expect(new RegExp(`dir="${direction}"`));
  }
});

const rows = "note[lines][0][text]=a&note[lines][1][text]=b";

it.each([
  [400, {}, "note[title]=%ff", {}, "percent-encoded"],
  [400, { limits: { depth: 1 } }, rows, {}, "limits.depth"],
  [403, {}, rows, { Origin: "https://other.test" }, "trustedOrigins"],
  [403, { csrf: { token: () => "a", verify: () => false } }, rows, {}, "CSRF"],
  [413, { limits: { bytes: 10 } }, rows, {}, "limits.bytes"],
  [413, { limits: { fields: 1 } }, rows, {}, "limits.fields"],
  [413, { limits: { rows: 1 } }, rows, {}, "limits.rows"],
])(
  "a %i with %j is in the visitor's language, and its cause is in the log",
  async (status, settings, body, headers, cause) => {
    const site = await siteWith({ locale: "ru", ...settings });
    for (const type of ["html", "json"]) {
      const reply = await site.post("/notes").set(headers).accept(type).send(body).expect(status);
      const shown = reply.body.errors?.base.join() ?? reply.text.replace(/<.*?>/g, "");
      expect(shown).toMatch(/[а-я]{5}/);
      expect(shown).not.toMatch(/[a-z]/i);
      expect(log.mock.calls.splice(0)).toEqual([[expect.stringContaining(cause)]]);
    }
  },
);

it("an English refusal names no option", async () => {
  const site = await siteWith({ limits: { bytes: 10 } });
  const send = () => site.post("/notes").send(rows);
  for (const reply of [await send().expect(413), await send().set("Origin", "https://other.test").expect(403)]) {
    expect(reply.text).not.toMatch(/limits\.|trustedOrigins/);
  }
});

it("a browser is told of a bad token in plain words, and the log is told its name", async () => {
  const site = await siteWith({ csrf: { token: () => "a", verify: () => false } });
  const { text } = await site.post("/notes").accept("html").send(rows).expect(403);
  expect(text).toContain("its security code is missing or has expired");
  expect([/csrf/i.test(text), log.mock.calls]).toEqual([false, [[expect.stringContaining("CSRF token")]]]);
});

it("readParams rejects with words for the visitor, and a cause for the developer", async () => {
  const app = express().use(forms({ locale: "de", limits: { fields: 1 } }));
  app.post("/", (req, res) =>
    readParams(req).catch((error) => res.json([error.status, error.message, error.cause.message])),
  );
  const { body } = await request(app).post("/").send("a=1&b=2");
  expect(body).toEqual([
    413,
    "Das Formular hat zu viele Felder (höchstens 1).",
    expect.stringContaining("limits.fields"),
  ]);
});

it.each([
  ["Accept", "text/html"],
  ["Origin", undefined],
])("a browser, known by its %s, is not told what was malformed, and the log is", async (header, value) => {
  const site = await startSite();
  await site.resource(Note);
  const sent = request(site.url())
    .post("/notes")
    .set(header, value ?? site.url());
  const { text } = await sent.send("note[title]=%E9").expect(400);
  expect(text).toContain("The request is malformed, and could not be read.");
  expect(text).not.toContain("percent-encoded");
  expect(log).toHaveBeenCalledWith(expect.stringContaining("percent-encoded"));
});

const Fee = defineModel(
  "fee",
  { title: field.string(), payer: field.string({ presence: true }) },
  { steps: { first: ["title"], second: ["payer"] } },
);

it.each([
  ["de", "en", "Weiter", "darf nicht leer sein"],
  ["en", "de", "Next", "can't be blank"],
])("a form that a link opened in %s stays in it, though the browser prefers %s", async (chosen, own, next, blank) => {
  const site = await startSite({ locale: (req) => req.query.locale ?? ["en", "de"] });
  await site.resource(Fee);
  const page = await visit(site.app, `/fees/new?locale=${chosen}`, { headers: { "Accept-Language": own } });
  await page.press(next);
  await page.submit();
  expect(page.errors).toEqual({ payer: blank });
});

it.each([
  ["is not offered", ["de", "en"], "fr"],
  ["only says how a record's values are spelled", ["de", "en"], "en&fee[_canonical]=1"],
  ["differs from the one that the application names", "de", "en"],
])("the reply ignores a posted language that %s", async (_name, locale, posted) => {
  const site = await startSite({ locale: () => locale });
  await site.resource(Fee);
  await request(site.url())
    .post("/fees")
    .send(`fee[_locale]=${posted}`)
    .expect(422, /Payer darf nicht leer sein/);
});
