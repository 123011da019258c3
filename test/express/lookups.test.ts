import { defineModel, field, hasMany, storeLookup } from "knockform";
import { readQuery } from "knockform/express";
import { kyselyStore } from "knockform/kysely";
import { visit } from "knockform/testing";
import request from "supertest";
import { describe, expect, it, vi } from "vitest";
import { onEachDatabase } from "../support/databases.js";
import { startSite } from "../support/site.js";

const Firm = defineModel("firm", { name: field.string(), city: field.string() });

onEachDatabase(({ open }) => {
  async function firms() {
    const database = await open(`create table firms ($id, name text, city text, team integer);
      insert into firms (id, name, city, team) with recursive n(i) as (select 1 union all select i + 1 from n where i < 50000)
      select i, 'Firm ' || i, case when i = 12 then 'Zürich' else 'Oslo' end, i % 2 from n`);
    return { ...database, store: kyselyStore(database.db, Firm) };
  }
  const options = { label: "name", search: ["name", "city"], scope: ({ team }) => ({ team }) };

  it("storeLookup finds 1,000 references in one query, and none outside its scope", async () => {
    const { store, queries } = await firms();
    const lookup = storeLookup(store, options);
    await store.find(1);
    queries.length = 0;
    const found = await lookup.find([...Array(1000).keys(), "nonsense"], { team: 0 });
    expect([found.length, found.every(({ value }) => value % 2 === 0)]).toEqual([499, true]);
    expect(queries.filter((text) => /^select/i.test(text))).toHaveLength(1);
  });

  it("storeLookup searches its fields for each word, the closest match first", async () => {
    const { store } = await firms();
    const lookup = storeLookup(store, options);
    const labels = async (text, team = 0) => (await lookup.search(text, { team })).map(({ label }) => label);
    expect((await labels("firm 12")).slice(0, 2)).toEqual(["Firm 12", "Firm 120"]);
    expect(await labels("ZÜR firm")).toEqual(["Firm 12"]);
    expect([await labels("zür", 1), await labels("%")]).toEqual([[], []]);
    await expect(storeLookup(store, { label: "name", scope: () => undefined }).search("a", {})).rejects.toThrow(
      "scope",
    );
  });

  it("storeLookup goes through the find and list of any other store", async () => {
    const { store } = await firms();
    const own = { find: (id, given) => (id === 4 ? null : store.find(id, given)), list: store.list };
    const lookup = storeLookup(own, { ...options, label: ({ name, city }) => `${name} (${city})` });
    expect(await lookup.find([2, 3, 4], { team: 0 })).toEqual([{ label: "Firm 2 (Oslo)", value: 2 }]);
    expect(await lookup.search("zür", { team: 0 })).toEqual([{ label: "Firm 12 (Zürich)", value: 12 }]);
  });
});

const NAMES = ["Acme (Oslo)", "Beta", "Gamma", ...Array.from({ length: 50 }, (_, at) => `Firm ${at}`)];
const CHOICES = NAMES.map((name, at) => [name, at + 1]);
const lookup = {
  search: vi.fn(async (text) => CHOICES.filter(([name]) => name.replace(/ \(.*/, "").includes(text))),
  find: async (ids) => CHOICES.filter(([, id]) => ids.includes(id)),
};
const place = {
  country: field.string({ options: ["CA", "DE"] }),
  region: field.string({ dependsOn: ["country"], options: async (_, { country }) => country && [`${country}-1`] }),
};
const Job = defineModel("job", { ...place, firmId: field.integer({ lookup }) });
const Person = defineModel("person", {
  ownerId: field.integer({ lookup, readOnly: true }),
  clientIds: field.list(field.integer(), { lookup }),
  jobs: hasMany(Job),
});

describe("a search from the page", () => {
  function ask(site, name, fields) {
    const _ask = JSON.stringify({ [name]: JSON.stringify({ locale: "en", fields }) });
    const body = new URLSearchParams({ _intent: "check", _check: "person[_locale]=en", _ask });
    return request(site.url()).post("/people").accept("json").send(String(body));
  }

  it("is limited in length and in results, and saves nothing", async () => {
    const site = await startSite();
    const people = await site.resource(Person);
    const { body } = await ask(site, "search", { "jobs[7].firmId": ["Firm"] }).expect(200);
    expect(body.answers.search.lists[0]).toHaveLength(20);
    await ask(site, "search", { clientIds: ["x".repeat(5000)] }).expect(200);
    expect([lookup.search.mock.lastCall[0].length, await people.count()]).toEqual([100, 0]);
  });

  it("needs the form's own authorisation and origin", async () => {
    const site = await startSite();
    await site.resource(Person, { authorize: (req) => !req.get("x-guest") });
    lookup.search.mockClear();
    await ask(site, "search", { clientIds: ["Firm"] })
      .set("x-guest", "1")
      .expect(403);
    await ask(site, "search", { clientIds: ["Firm"] })
      .set("sec-fetch-site", "cross-site")
      .expect(403);
    expect(lookup.search).not.toHaveBeenCalled();
  });

  it("gives nothing through a field that cannot be changed, and refuses one that is no lookup", async () => {
    const site = await startSite();
    await site.resource(Person);
    expect((await ask(site, "search", { ownerId: ["Firm"] })).body.answers.search.lists).toEqual([[]]);
    expect((await ask(site, "labels", { ownerId: ["1"] })).body.answers.labels.lists).toEqual([[]]);
    await ask(site, "search", { "jobs[0].country": ["C"] }).expect(400);
    await ask(site, "labels", { clientIds: [1] }).expect(400);
  });
});

describe.each([true, false])("with the script %s", (javascript) => {
  it("a test fills in lookups by label, and dependent choices", async () => {
    const site = await startSite();
    const people = await site.resource(Person);
    const page = await visit(site.app, "/people/new", { javascript });
    await page.fill("Clients", ["Gamma", "Acme (Oslo)"]);
    const job = await page.addRow("jobs");
    await job.fill({ Firm: "Beta", Country: "DE" });
    if (!javascript) await job.press("Update choices");
    await job.fill("Region", "DE-1");
    expect([page.value("Clients"), job.value("Firm")]).toEqual([["Gamma", "Acme (Oslo)"], "Beta"]);
    await page.submit();
    expect(await people.find()).toMatchObject({ clientIds: [3, 1], jobs: [{ firmId: 2, region: "DE-1" }] });

    const edit = await visit(site.app, "/people/1/edit", { javascript });
    await edit.fill({ Clients: ["Beta"], Firm: "" });
    await expect(edit.fill("Owner", "Beta")).rejects.toThrow("read-only");
    await edit.submit();
    expect(await people.find()).toMatchObject({ clientIds: [2], jobs: [{ firmId: null, region: "DE-1" }] });
    await expect((await visit(site.app, "/people/1/edit", { javascript })).fill("Firm", "Nobody")).rejects.toThrow(
      'no choice "Nobody"',
    );
  });

  it("choices follow a lookup and a text, under a condition and in a later step", async () => {
    const site = await startSite();
    const when = { employed: true };
    const options = async (_, { firmId, town }) => firmId && [`Desk ${firmId} in ${town}`];
    const fields = {
      employed: field.boolean(),
      firmId: field.integer({ lookup, when }),
      town: field.string(),
      desk: field.string({ dependsOn: ["firmId", "town"], options, when }),
    };
    const steps = { about: ["employed"], work: ["firmId", "town", "desk"] };
    const workers = await site.resource(defineModel("worker", fields, { steps }), { form: (f) => f.inputs() });
    const page = await visit(site.app, "/workers/new", { javascript });
    await page.fill("Employed", true);
    await page.press("Next");
    await page.fill({ Firm: "Gamma", Town: "Oslo" });
    if (!javascript) await page.press("Update choices");
    await page.fill("Desk", "Desk 3 in Oslo");
    await page.press("Create Worker");
    expect(await workers.find()).toMatchObject({ firmId: 3, desk: "Desk 3 in Oslo" });
  });

  it("a search form has lookups and dependent choices", async () => {
    const site = await startSite();
    const options = { method: "get", as: false, url: "/jobs" };
    site.view("jobs", (it) => [
      it.formFor(it.form, options, (f) => [f.inputs(), f.submit()]),
      it.form.ok && `Found ${it.form.display("firmId")} in ${it.form.values.region}.`,
    ]);
    site.routes.get("/jobs", async (req, res) =>
      res.render("jobs", { form: await readQuery(req, Job, { as: false }) }),
    );
    const page = await visit(site.app, "/jobs", { javascript });
    await page.fill({ Firm: "Beta", Country: "CA" });
    if (!javascript) await page.press("Update choices");
    await page.fill("Region", "CA-1");
    await page.submit();
    expect(page.text).toContain("Found Beta in CA-1.");
  });
});
