import { defineModel, field, hasMany, html } from "knockform";
import { sql } from "kysely";
import { describe, expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm } from "../../support/site.js";
import { ABC, addRow, press, reloading, save, submit, valuesOf } from "../core/support.js";
import { goBack, openWithFaults } from "./support.js";

const headers = { "Cache-Control": "no-store" };

inChromium("what was kept for Back", (newPage) => {
  it.each([
    ["the same user", "ann", ["Private"]],
    ["another user", "bob", []],
  ])("is shown to %s as it should be", async (_, user, shown) => {
    const { page, site, network } = await openWithFaults(newPage, { headers });
    await addRow(page, "Add question", "Private");
    await page.goto(site.url("/quizzes"));
    network.user = user;
    await goBack(page);
    expect(await valuesOf(page)).toEqual(shown);
  });

  it("goes with clearDrafts", async () => {
    const { page, site } = await openWithFaults(newPage, { options: { draft: { user: "ann" } } });
    await addRow(page, "Add question", "Private");
    await site.open(page, "/quizzes/new?sign-out");
    await press(page, "Discard them");
    await page.evaluate(() => window.ko.form.clearDrafts());
    await goBack(page);
    expect(await valuesOf(page)).toEqual([]);
  });

  it("is not put over another record at the same address", async () => {
    let id = 1;
    const main = (it) => it.formFor(it.form.model.form({ id, questions: [] }), { url: "/profile" }, (f) => f.inputs());
    const { page, site } = await openWithFaults(newPage, { headers, main });
    await addRow(page, "Add question", "Private");
    await page.goto(site.url("/quizzes"));
    id = 2;
    await goBack(page);
    expect(await valuesOf(page)).toEqual([]);
  });

  it("is each history entry's own", async () => {
    const { page, site } = await openWithFaults(newPage);
    await addRow(page, "Add question", "First");
    await page.goto(site.url("/quizzes"));
    await site.open(page, "/quizzes/new");
    await addRow(page, "Add question", "Second");
    await page.goBack();
    await goBack(page);
    expect(await valuesOf(page)).toEqual(["First"]);
  });

  it("asks an open question again", async () => {
    const { page, site, records, saveRemotely } = await openWithFaults(newPage, { headers, record: ABC });
    await records.update(1, { title: "Theirs", questions: [{ id: 1, text: "A" }] });
    await page.fill("#quiz_title", "Mine");
    await press(page, "Remove (Question 1)");
    await saveRemotely();
    await page.goto(site.url("/quizzes"));
    await goBack(page);
    expect(await inForm(page, (quiz) => quiz.$form.clashes().length)).toBe(2);
  });

  it("holds no card number of a row that the server rendered, and neither does a draft", async () => {
    const Card = defineModel("card", { number: field.string() });
    const model = defineModel("wallet", { title: field.string(), cards: hasMany(Card) });
    const form = (f) =>
      html`${f.input("title")}${f.fieldsFor("cards", (c) => c.input("number", { autocomplete: "cc-number" }))}`;
    const record = { cards: [{ number: "4111" }] };
    const { page, site } = await openWithFaults(newPage, { model, form, record, options: { draft: { user: "ann" } } });
    await page.fill("#wallet_title", "Open");
    await page.goto(site.url("/wallets"));
    const kept = await page.evaluate(() => [JSON.stringify(localStorage), JSON.stringify(sessionStorage)]);
    for (const text of kept) expect([text.includes("Open"), text.includes("4111")]).toEqual([true, false]);
  });
});

inChromium("a row that a colleague saved by itself", (newPage) => {
  const Stop = defineModel("stop", { town: field.string(), lock_version: field.integer({ readOnly: true }) });
  const model = defineModel("trip", { name: field.string(), stops: hasMany(Stop) });
  const form = (f) => [f.errorSummary(), f.input("name"), f.fieldsFor("stops", (s) => s.input("town")), f.submit()];

  describe.each([false, true])("(remote: %s)", (remote) => {
    it("is merged in, and not put back", async () => {
      const record = { stops: [{ town: "Oban" }] };
      const { page, records, saveRemotely } = await openWithFaults(newPage, {
        model,
        form,
        record,
        options: { remote },
      });
      await sql`update stops set town = 'Skye', lock_version = 1`.execute(records.db);
      await page.fill("#trip_name", "Isles");
      await (remote ? saveRemotely() : reloading(page, () => submit(page)));
      await expect.poll(() => page.getByLabel("Town").inputValue()).toBe("Skye");
      await page.getByLabel("Town").fill("Iona");
      await (remote ? saveRemotely() : save(page));
      expect(await records.find()).toMatchObject({ name: "Isles", stops: [{ town: "Iona", lock_version: 2 }] });
    });
  });
});
