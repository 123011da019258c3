import { createHash } from "node:crypto";
import { defineModel, field, hasMany } from "knockform";
import { createSubmissionsTable } from "knockform/kysely";
import { describe, expect, test } from "vitest";
import { onEachDatabase } from "../support/databases.js";
import { using } from "./fixtures.js";

const Meal = defineModel("meal", { dish: field.string() });
const Stop = defineModel("stop", { town: field.string(), meals: hasMany(Meal, { allowDestroy: true }) });
const Trip = defineModel("trip", { name: field.string(), stops: hasMany(Stop, { allowDestroy: true }) });
const VERSION = ", lock_version integer not null default 0";
const towns = ({ stops }) => stops.map(({ town }) => town);

onEachDatabase(({ open }) => {
  async function trips({ root = "", rows = "" } = {}) {
    const database = await open(`create table trips ($id, name text, owner text${root});
      create table stops ($id, trip_id integer, town text${rows});
      create table meals ($id, stop_id integer, dish text${rows})`);
    await createSubmissionsTable(database.db);
    const own = using(database.db, Trip);
    /** Posts values as a route would, and gives the form with what the store answered. */
    const post = async (id, values, extra, options?) => {
      const form = await own.parse(values, id && (await own.store.find(id)), extra);
      return Object.assign(form, { saved: form.ok ? await own.store.save(form, options) : null });
    };
    return { ...database, ...own, post };
  }

  describe.each(["client-1", "kf-page-1"])("a repeat under the token %s", (_submission) => {
    test("is written again once the record no longer holds it", async () => {
      const { save, post, store } = await trips();
      const { id } = await save({ name: "start" });
      for (const name of "XYX") expect((await post(id, { name }, { _submission })).saved.name).toBe(name);
      expect((await store.find(id)).name).toBe("X");
    });

    test("is a conflict, and shows its row once, after a colleague has changed what it saved", async () => {
      const { save, post, store } = await trips({ root: VERSION });
      const { id } = await save({ name: "start" });
      const send = () => post(id, { name: "X", stops: [{ town: "Oban" }] }, { _submission, _version: "0" });
      await save({ name: "Theirs" }, (await send()).saved);
      const again = await send();
      expect([again.saved, again.status, again.values.stops]).toMatchObject([null, 409, [{ id: 1, town: "Oban" }]]);
      expect((await store.find(id)).name).toBe("Theirs");
    });

    test("is still answered after a colleague has changed something else", async () => {
      const { save, post } = await trips({ root: VERSION });
      const send = () => post(undefined, { name: "X" }, { _submission });
      await save({ stops: [{ town: "Mull" }] }, (await send()).saved);
      expect((await send()).saved).toMatchObject({ id: 1, stops: [{ town: "Mull" }] });
    });

    test("is known though the server's own columns differ each time", async () => {
      const { post, count } = await trips();
      for (const owner of ["salt 1", "salt 2"])
        await post(undefined, { name: "X" }, { _submission }, { set: { owner } });
      expect(await count("trips")).toBe(1);
    });
  });

  describe("a page without the script that is saved again after Back", () => {
    const sent = { _submission: "kf-page-1" };
    const stops = (town) => ({ stops: { 0: { id: 1, _destroy: "1" }, 1: { _new: "1", town } } });

    test("updates the row that it added", async () => {
      const { save, post } = await trips();
      const { id } = await save({ stops: [{ town: "Oban" }] });
      for (const town of ["Mul", "Mull", "Skye"])
        expect(towns((await post(id, stops(town), sent)).saved)).toEqual([town]);
    });

    test("calls the conflict with its own save what it is", async () => {
      const { save, post } = await trips({ root: VERSION });
      const { id } = await save({ stops: [{ town: "Oban" }] });
      await post(id, stops("Mul"), { ...sent, _version: "0" });
      const again = await post(id, stops("Mull"), { ...sent, _version: "0" });
      expect([again.status, [...again.errors].map(({ code }) => code)]).toEqual([409, ["saved_earlier"]]);
      expect(again.values.stops).toMatchObject([{ id: 2, town: "Mull" }]);
    });
  });

  test("of different attempts under the script's token that arrive at once, one is stored", async () => {
    const { save, post, count } = await trips();
    await save({});
    const attempt = (town) => post(1, { stops: [{ town }] }, { _submission: "kf-script-1", _attempt: town });
    const forms = await Promise.all([..."abcd"].map(attempt));
    expect([forms.map(({ status }) => status).sort(), await count("stops")]).toEqual([[200, 409, 409, 409], 1]);
  });

  test.each(["client-1", "kf-page-1", "kf-script-1"])(
    "a copy under %s that loaded its record early is a repeat",
    async (_submission) => {
      const { save, parse, store } = await trips();
      const before = await save({});
      const send = async () => store.save(await parse({ stops: [{ town: "Oban" }] }, before, { _submission }));
      expect([towns(await send()), towns(await send())]).toEqual([["Oban"], ["Oban"]]);
    },
  );

  test("a repeat is written again when a column that it set has changed, or another button sent it", async () => {
    const { save, post } = await trips();
    await save({});
    const send = async (owner, extra) => (await post(1, { name: "X" }, extra, { set: { owner } })).saved.owner;
    const [first, second] = [{ _submission: "kf-page-1" }, { _submission: "kf-page-2" }];
    expect([await send("a", first), await send("b", second), await send("a", first)]).toEqual([..."aba"]);
    expect(await send("published", { ...first, commit: "Publish" })).toBe("published");
  });

  test("a receipt of version 1 answers its submission, until the record no longer holds that", async () => {
    const { save, post, run, count } = await trips();
    const record = await save({ name: "X", stops: [{ town: "Oban" }] });
    const posted = '["page-1","trip",null,null,[["name","X"],["stops",[[["town","Oban"]]]]]]';
    const key = `trips:${createHash("sha256").update(posted).digest("hex")}`;
    await run(`insert into knockform_submissions values ('${key}', ${Date.now()}, '{"id":1,"ids":{"stops[0]":1}}')`);
    const send = () => post(undefined, { name: "X", stops: [{ town: "Oban" }] }, { _submission: "page-1" });
    expect(await send()).toMatchObject({ saved: record, ids: { "stops[0]": 1 } });
    await save({ name: "Y" }, record);
    expect([(await send()).status, await count("trips")]).toEqual([409, 1]);
  });

  describe("a row with a version of its own", () => {
    const _versions = JSON.stringify({ "stops 1": "0", "stops 2": "0", "stops 1 meals 1": "0" });
    async function planned() {
      const all = await trips({ rows: VERSION });
      await all.save({ stops: [{ town: "Oban", meals: [{ dish: "Soup" }] }, { town: "Mull" }] });
      const change = async (model, values) => {
        const { save, store } = using(all.db, model);
        await save(values, await store.find(1));
      };
      return { ...all, change };
    }

    test.each([
      ["put back", Stop, { town: "Skye" }, { id: 1, town: "Oban" }],
      ["removed", Stop, { town: "Skye" }, { id: 1, _destroy: true }],
      ["removed with its parent", Meal, { dish: "Pie" }, { id: 1, _destroy: true }],
    ])("is not %s by an older form of the record", async (_, model, theirs, mine) => {
      const { post, change, store } = await planned();
      await change(model, theirs);
      const before = await store.find(1);
      expect((await post(1, { stops: [mine] }, { _versions })).status).toBe(409);
      expect(await store.find(1)).toEqual(before);
    });

    test("is not removed with its parent if the form never saw it", async () => {
      const { post, run } = await planned();
      await run("insert into meals (stop_id, dish) values (2, 'Pie')");
      expect((await post(1, { stops: [{ id: 2, _destroy: true }] }, { _versions })).status).toBe(409);
    });

    test("does not stop a save that leaves it alone", async () => {
      const { post, change } = await planned();
      await change(Stop, { town: "Skye" });
      expect(towns((await post(1, { stops: [{ id: 2, town: "Iona" }] }, { _versions })).saved)).toEqual([
        "Skye",
        "Iona",
      ]);
    });

    test("takes its version from JSON, and is checked again inside the save", async () => {
      const { post, change, parse, store } = await planned();
      const late = await parse({ stops: [{ id: 1, town: "Iona" }] }, await store.find(1));
      await change(Stop, { town: "Skye" });
      expect([await store.save(late), late.status]).toEqual([null, 409]);
      expect((await post(1, { stops: [{ id: 1, town: "Iona", _version: "0" }] })).status).toBe(409);
      expect((await post(1, { stops: [{ id: 1, town: "Iona", _version: "1" }] })).status).toBe(200);
    });
  });

  test("a new row or record never gets the id of a deleted one", async () => {
    const { save, store } = await trips();
    let record = await save({ stops: [{ town: "Oban" }] });
    record = await save({ stops: [{ id: 1, _destroy: true }, { town: "Mull" }] }, record);
    record = await save({ stops: [{ id: 2, _destroy: true }] }, record);
    expect((await save({ stops: [{ town: "Skye" }] }, record)).stops).toMatchObject([{ id: 3 }]);
    await store.delete(1);
    expect(await save({ stops: [{ town: "Iona" }] })).toMatchObject({ id: 2, stops: [{ id: 4 }] });
  });
});
