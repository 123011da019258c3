import { defineModel, field } from "knockform";
import { describe, expect, test } from "vitest";
import { startSite } from "../support/site.js";

const Vote = defineModel("vote", { answer: field.string(), memo: field.string(), owner: field.string() });
const userOf = (req) => req.get("x-user") ?? /user=(\w+)/.exec(req.get("cookie"))?.[1];
const set = (req) => ({ owner: userOf(req) });
const ownOnly = (req, _action, record) => !record || record.owner === userOf(req);

async function open(options, cacheControl?) {
  const site = await startSite();
  if (cacheControl) site.before.use((_req, res, next) => res.set("Cache-Control", cacheControl) && next());
  site.before.use((req, _res, next) => Object.assign(req, { user: req.get("x-signed-in") }) && next());
  const votes = await site.resource(Vote, options);
  const page = await fetch(site.url("/votes/new"));
  const _submission = /name="_submission" value="([^"]*)/.exec(await page.text())[1];
  const vote = async (headers = {}) => {
    const reply = await fetch(site.url("/votes"), {
      method: "POST",
      headers: { accept: "application/json", ...headers },
      body: new URLSearchParams({ _submission, "vote[answer]": "Yes" }),
    });
    return { status: reply.status, ...(await reply.json()) };
  };
  const owners = async () => (await votes.store.list()).records.map(({ owner }) => owner);
  return { page, votes, vote, owners };
}

describe("two visitors who are given one page and type the same", () => {
  const [byCookie, byHeader] = [(user) => ({ cookie: `user=${user}` }), (user) => ({ "x-user": user })];
  test.each([
    ["a scope", { scope: set }, byHeader],
    ["set and authorize", { set, authorize: ownOnly }, byHeader],
    ["set alone", { set }, byCookie],
  ])("each get a record of their own, once, under %s", async (_, options, as) => {
    const { votes, vote, owners } = await open(options);
    await vote(as("ann"));
    await votes.update(1, { memo: "Private" });
    for (const _ of [1, 2]) expect((await vote(as("bob"))).record).toMatchObject({ id: 2, memo: null });
    expect((await vote(as("ann"))).record.id).toBe(1);
    expect(await owners()).toEqual(["ann", "bob"]);
  });

  test("are both saved when the application lets caches share the page", async () => {
    const { page, vote, votes } = await open({}, "public, max-age=60");
    await vote();
    await vote();
    expect([page.headers.get("cache-control"), await votes.count()]).toEqual(["public, max-age=60", 2]);
  });
});

test("two signed-in users of one page are told apart with no set", async () => {
  const { vote, votes } = await open({});
  for (const user of ["ann", "bob", "bob", "ann"]) await vote({ "x-signed-in": user });
  expect(await votes.count()).toBe(2);
});

test("a sign-up that is sent again with the cookie that it earned is saved once", async () => {
  const { vote, votes } = await open({ set: () => ({ owner: crypto.randomUUID() }) });
  await vote();
  await vote({ cookie: "session=1" });
  expect(await votes.count()).toBe(1);
});

test("a page that caches must ask about again keeps its token", async () => {
  const { vote, votes } = await open({}, "public, max-age=0, must-revalidate");
  await vote();
  await vote();
  expect(await votes.count()).toBe(1);
});

test("a form's page is private unless the application says otherwise", async () => {
  expect((await open({})).page.headers.get("cache-control")).toBe("private");
  expect((await open({}, "no-store")).page.headers.get("cache-control")).toBe("no-store");
});

test("a form that nobody may read is saved once, and a repeat shows nothing that was added since", async () => {
  const authorize = (_req, action) => action === "new" || action === "create";
  const { votes, vote } = await open({ authorize, set: () => ({ owner: crypto.randomUUID() }) });
  expect(await vote()).toEqual(await vote());
  await votes.update(1, { memo: "Private" });
  const late = await vote();
  expect([late.status, late.record, await votes.count()]).toEqual([409, null, 1]);
  expect(late.errors.base[0]).toMatch(/^This was saved already/);
});

test.each(["[1]", '{"a":1}', "{"])("%s as the rows' versions is refused, with the cause", async (_versions) => {
  await expect(Vote.parse({ vote: {}, _versions })).rejects.toThrow(/_versions must be a JSON object of texts/);
});
