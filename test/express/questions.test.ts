import { defineModel, field } from "knockform";
import { readForm, renderForm } from "knockform/express";
import request from "supertest";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { startSite } from "../support/site.js";

const firms = vi.fn(async () => [["Acme", 1]]);
const regions = vi.fn(async () => ["North"]);
const isFree = vi.fn(async () => true);
const Job = defineModel("job", {
  title: field.string({ validate: isFree }),
  team: field.integer({ readOnly: true }),
  country: field.string(),
  region: field.string({ dependsOn: ["country"], options: regions }),
  firmId: field.integer({ lookup: { search: firms, find: firms } }),
  fee: field.integer({ compute: () => 80 }),
});

const about = (fields) => JSON.stringify({ locale: "en", fields });
const QUESTIONS = {
  errors: undefined,
  choices: about({ region: [] }),
  labels: about({ firmId: ["1"] }),
  search: about({ firmId: ["Ac"] }),
  computed: "",
  normalized: "",
  limits: "",
};

beforeEach(() => void vi.spyOn(console, "warn").mockImplementation(() => {}));
afterEach(() => vi.restoreAllMocks());

async function jobs(options) {
  const site = await startSite({ csrf: { token: () => "good", verify: (_req, token) => token === "good" } });
  site.routes.all("/own", async (req, res) => renderForm(res, "jobs/form", await readForm(req, Job)));
  const { store } = await site.resource(Job, options);
  await store.save(await Job.parse({ job: { title: "Cook" } }), { set: { team: 1 } });
  return request(site.url());
}

describe.each(Object.entries(QUESTIONS))("a page that asks for %s", (name, question) => {
  const body = new URLSearchParams({ _intent: "check", _check: "job[title]=Clerk&job[country]=CA" });
  if (question !== undefined) body.set("_ask", JSON.stringify({ [name]: question }));

  it("is answered only where its form could be saved", async () => {
    const site = await jobs({
      authorize: (req) => !req.get("x-guest"),
      scope: (req) => ({ team: Number(req.get("x-team") ?? 1) }),
    });
    const ask = (method, path, headers = {}) =>
      site[method](path)
        .accept("json")
        .set({ "x-csrf-token": "good", ...headers })
        .send(String(body));
    const routes = [
      ["post", "/jobs"],
      ["patch", "/jobs/1"],
      ["post", "/own"],
    ];
    for (const route of routes) {
      const reply = await ask(...route).expect(200);
      expect(Object.keys(reply.body.answers ?? reply.body)).toEqual([name]);
    }
    const refused = [
      ...routes.map((route) => [403, ...route, { "sec-fetch-site": "cross-site" }]),
      ...routes.map((route) => [403, ...route, { "x-csrf-token": "old" }]),
      ...routes.slice(0, 2).map((route) => [403, ...route, { "x-guest": "1" }]),
      [404, "patch", "/jobs/1", { "x-team": "2" }],
      [400, "get", "/own"],
    ];
    vi.clearAllMocks();
    for (const [status, ...given] of refused) expect((await ask(...given).expect(status)).body.answers).toBeUndefined();
    expect([firms, regions, isFree].flatMap(({ mock }) => mock.calls)).toEqual([]);
  });
});

describe("a search without JavaScript, in the form of a record that is not there", () => {
  const search = (site) => site.patch("/jobs/9").send("_csrf=good&_intent=refresh:firmId&job[_find][firmId]=Ac");

  it.each([
    ["is another's", (req, _action, record) => !!record && record.team === req.team],
    ["is closed", (_req, _action, record) => !!record && !record.team],
  ])("finds nothing for a visitor who is refused the stored record because it %s", async (_, authorize) => {
    const site = await jobs({ authorize });
    await site.get("/jobs/1/edit").expect(403);
    expect((await search(site).expect(404)).text).not.toContain("Acme");
  });

  it.each(["new", "update"])("is shown to a visitor who may %s", async (allowed) => {
    const site = await jobs({ authorize: (_req, action) => action === allowed });
    expect((await search(site).expect(404)).text).toContain("Acme");
  });
});
