import { defineModel, field, hasMany } from "knockform";
import { kyselyStore } from "knockform/kysely";
import { expect, test } from "vitest";
import { onEachDatabase } from "../support/databases.js";
import { using } from "./fixtures.js";

const hours = field.integer({ virtual: true, initial: ({ minutes }) => minutes / 60 });

onEachDatabase(({ open }) => {
  test("initial reads the undeclared values of a record, a row and a row in JSON", async () => {
    const { db } = await open(`create table bans ($id, minutes integer, pauses json, level integer);
      create table appeals ($id, ban_id integer, minutes integer);
      insert into bans (minutes, pauses, level) values (60, '[{"minutes":180}]', 7); insert into appeals (ban_id, minutes) values (1, 120)`);
    const Ban = defineModel("ban", {
      hours,
      level: field.string({ virtual: true, initial: ({ level }) => `Level ${level}` }),
      appeals: hasMany(defineModel("appeal", { hours })),
      pauses: hasMany(defineModel("pause", { hours })),
    });
    const { values } = Ban.form(await kyselyStore(db, Ban).find(1));
    expect(values).toMatchObject({ hours: 1, level: "Level 7", appeals: [{ hours: 2 }], pauses: [{ hours: 3 }] });
  });

  test("an association with no table is told of virtual, and with it is read and checked but not stored", async () => {
    const { db } = await open("create table letters ($id, text text)");
    const Recipient = defineModel("recipient", { email: field.string({ presence: true }) });
    const letter = (options) =>
      defineModel("letter", { text: field.string(), recipients: hasMany(Recipient, options) });
    await expect(kyselyStore(db, letter({})).list()).rejects.toThrow(
      /models\.letter\.columns\.recipients.*virtual: true/,
    );
    const { store, parse } = using(db, letter({ virtual: true }));
    expect((await parse({ recipients: [{ email: "" }] })).ok).toBe(false);
    const form = await parse({ text: "Hi", recipients: [{ email: "a@example.com" }] });
    expect([form.values.recipients, form.changes.rows]).toEqual([[{ email: "a@example.com" }], {}]);
    expect(await store.save(form)).toEqual({ id: 1, text: "Hi" });
  });
});
