import { defineModel, field, hasMany, html } from "knockform";
import { expect, it } from "vitest";
import { inChromium, navigateBy } from "../../support/browser.js";
import { inForm } from "../../support/site.js";
import { messagesOf, openForm, save, saveInPage, submit } from "../core/support.js";
import { isDirty, REMOTE, Trip } from "./support.js";

const record = { name: "Isles", mail: "old", paid: true, stops: [{ town: "Oban" }, { town: "Mull" }] };

inChromium("a control outside the form", (newPage) => {
  const panel = (...content) => html`<div class="panel">${content}</div>`;
  const row = (stop) => html`<div>${panel(stop.textField("town"))}</div>`;
  const form = (f) => [panel(f.input("name"), f.input("mail"), f.input("paid")), f.fieldsFor("stops", row), f.submit()];
  const MOVE = `document.body.append(...document.querySelectorAll(".panel"))`;

  it.each([
    ["before it was bound", false],
    ["afterwards", false],
    ["afterwards", true],
  ])("is checked and saved, when a dialog moved it out %s (remote: %s)", async (when, remote) => {
    const script = when === "afterwards" ? undefined : MOVE;
    const { page, records } = await openForm(newPage, Trip, { record, form, script, options: { remote } });
    await page.evaluate(MOVE);
    await page.fill("#trip_name", "");
    await submit(page);
    expect(await messagesOf(page)).toEqual(["can't be blank"]);
    await page.fill("#trip_name", "Lochs");
    await page.uncheck("#trip_paid");
    await page.fill("#trip_stops_attributes_1_town", "Iona");
    await (remote ? saveInPage(page) : save(page));
    const stops = [{ town: "Oban" }, { town: "Iona" }];
    expect(await records.find()).toMatchObject({ name: "Lochs", mail: "old", paid: false, stops });
  });

  it("is read when the form attribute ties it, and shows its field", async () => {
    const main = (it) => [
      it.formFor(it.form, { ...REMOTE, html: { id: "main" } }, (f) => f.submit()),
      html`<input id="tied" name="trip[name]" form="main">`,
    ];
    const { page, records } = await openForm(newPage, Trip, { main });
    await page.fill("#tied", "Lochs");
    expect([await isDirty(page), await saveInPage(page), (await records.find()).name]).toEqual([
      true,
      "saved",
      "Lochs",
    ]);
    await inForm(page, (trip) => void trip.name("Bens"));
    expect(await page.inputValue("#tied")).toBe("Bens");
  });

  it("goes back to what was last saved on a reset, like any control without a binding", async () => {
    const unbound = (f) => [f.input("name", { bind: false }), f.submit(), html`<input type="reset">`];
    const { page } = await openForm(newPage, Trip, { record, form: unbound, options: REMOTE });
    await page.fill("#trip_name", "Lochs");
    await saveInPage(page);
    await page.click("[type=reset]");
    expect([await page.inputValue("#trip_name"), await isDirty(page)]).toEqual(["Lochs", false]);
  });

  it("is not posted when the template took its name away", async () => {
    const nameless = (f) => [f.input("name"), f.textField("mail", { name: null }), f.submit()];
    const { page, records } = await openForm(newPage, Trip, { record, form: nameless });
    await page.fill("#trip_mail", "new");
    await save(page);
    expect((await records.find()).mail).toBe("old");
  });
});

inChromium("a disabled control", (newPage) => {
  const form = (f) => html`${f.input("paid")}<fieldset data-bind="enable: paid">${f.input("name")}</fieldset>
    ${f.input("mail")}${f.submit()}`;

  it("has no error, and does not keep the form from being saved", async () => {
    const { page, records } = await openForm(newPage, Trip, { record, form });
    await page.fill("#trip_name", "");
    await page.focus("#trip_mail");
    expect(await messagesOf(page)).toEqual(["can't be blank"]);
    await page.uncheck("#trip_paid");
    expect(await messagesOf(page)).toEqual([]);
    await save(page);
    expect(await records.find()).toMatchObject({ name: "Isles", paid: false });
  });

  it("shows the stored value after a save, and what was typed once it is enabled again", async () => {
    const { page, records } = await openForm(newPage, Trip, { record, form, options: REMOTE });
    const state = async () => [await page.inputValue("#trip_name"), (await records.find()).name, await isDirty(page)];
    await page.fill("#trip_name", "Lochs");
    await page.uncheck("#trip_paid");
    await saveInPage(page);
    expect(await state()).toEqual(["Isles", "Isles", false]);
    await page.check("#trip_paid");
    expect(await state()).toEqual(["Lochs", "Isles", true]);
    await saveInPage(page);
    expect(await state()).toEqual(["Lochs", "Lochs", false]);
  });

  it("leaves its field as stored when a script disables only the box", async () => {
    const boxes = (f) => [f.input("paid"), f.input("tags", { collection: ["a", "b"] }), f.submit()];
    const { page, records } = await openForm(newPage, Trip, { record: { ...record, tags: ["a"] }, form: boxes });
    await page.evaluate("trip_paid.disabled = trip_tags_a.disabled = true");
    await page.check("#trip_tags_b");
    await save(page);
    expect(await records.find()).toMatchObject({ paid: true, tags: ["a", "b"] });
  });

  it("is saved when the page enables it as the form is submitted", async () => {
    const script = `addEventListener("submit", () => { trip_mail.disabled = false; })`;
    const { page, records } = await openForm(newPage, Trip, { record, form, script });
    await page.fill("#trip_mail", "new");
    await navigateBy(page, "trip_mail.disabled = true; document.forms[0].requestSubmit()");
    await expect.poll(async () => (await records.find()).mail).toBe("new");
  });
});

inChromium("a secret control", (newPage) => {
  const Card = defineModel("card", { name: field.string(), holder: field.string() });
  const Wallet = defineModel("wallet", { name: field.string(), code: field.string(), cards: hasMany(Card) });
  const form = (f) => [
    f.input("name"),
    f.input("code", { autocomplete: "section-a One-Time-Code" }),
    f.fieldsFor("cards", (card) => [card.input("name", { autocomplete: "cc-number" }), card.input("holder")]),
    f.submit(),
  ];
  const options = { draft: { user: "ann" } };
  const draftOf = (page) => page.evaluate("JSON.stringify(localStorage)");

  it.each([
    ["a row that is not bound", [{ name: "4111 1111", holder: "Ida" }]],
    ["the row template", []],
  ])("keeps its field out of a draft, though it is only in %s or has changed since", async (_where, cards) => {
    const { page } = await openForm(newPage, Wallet, { record: { cards }, form, options });
    await page.$eval("#wallet_code", (input) => input.removeAttribute("autocomplete"));
    await page.fill("#wallet_code", "sesame");
    if (!cards.length) await inForm(page, (wallet) => void wallet.cards.add({ name: "4111 1111", holder: "Ida" }));
    await page.fill("#wallet_name", "Travel");
    await expect.poll(() => draftOf(page)).toContain("Travel");
    expect(await draftOf(page)).toContain("Ida");
    expect(await draftOf(page)).not.toMatch(/4111 1111|sesame/);
  });
});
