import { belongsTo, defineModel, field, hasMany } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm } from "../../support/site.js";
import { hold, messagesOf, openForm, reloading, saveInPage, submit } from "../core/support.js";

const options = { remote: true };
const label = (page, text) => page.getByLabel(text, { exact: true });
const clashes = (page) => inForm(page, ({ $form }) => $form.clashes().map(({ message }) => message));
const answer = (page, subject, name) =>
  page
    .getByRole("group", { name: new RegExp(`^${subject} was`) })
    .getByRole("button", { name })
    .click();
const buttonsOf = (page) => page.locator("[data-clashes] button").allTextContents();
const isCheck = (route) => route.request().postData()?.startsWith("_intent=check");
const HIDDEN_BY_US = "Reason was changed by someone else, and you removed it";

const orderWith = (isLarge) =>
  defineModel("order", {
    name: field.string(),
    quantity: field.integer(),
    price: field.integer(),
    isLarge: field.boolean({ compute: ({ quantity, price }) => quantity * price >= 100, ...isLarge }),
    reason: field.string({ when: { isLarge: true } }),
  });
const Order = orderWith();
const record = { name: "Paint", quantity: 20, price: 10, reason: "Old" };

async function hideReason(newPage, model = Order, layout = { options }) {
  const { page, records } = await openForm(newPage, model, { record, ...layout });
  await label(page, "Quantity").fill("2");
  await label(page, "Reason").waitFor({ state: "hidden" });
  await records.update(1, { reason: "Theirs" });
  return { page, records };
}

inChromium("a merge, where a computed field decides what shows", (newPage) => {
  it.each([
    ["stored", Order],
    ["virtual", orderWith({ virtual: true })],
  ])("asks before our change to a %s one clears theirs, and can take that back", async (_name, model) => {
    const { page, records } = await hideReason(newPage, model);
    expect([await saveInPage(page), await clashes(page)]).toEqual(["failed", [HIDDEN_BY_US]]);
    await answer(page, "Reason", "Use theirs");
    await label(page, "Reason").waitFor();
    expect(await saveInPage(page)).toBe("saved");
    expect(await records.find()).toMatchObject({ quantity: 20, reason: "Theirs" });
  });

  it("asks after a native submit too, and clears their change once that is chosen", async () => {
    const { page, records } = await hideReason(newPage, Order, {});
    await reloading(page, () => submit(page));
    await expect.poll(() => clashes(page)).toEqual([HIDDEN_BY_US]);
    await answer(page, "Reason", "Keep yours");
    await submit(page);
    await expect.poll(() => records.find()).toMatchObject({ quantity: 2, reason: null });
  });

  it("asks which of several changes to take back", async () => {
    const { page, records } = await hideReason(newPage);
    await label(page, "Name").fill("Mine");
    await saveInPage(page);
    await answer(page, "Reason", "Use theirs");
    await answer(page, "Name", "Keep yours: Mine");
    await answer(page, "Quantity", "Use theirs: 20");
    await label(page, "Reason").waitFor();
    expect(await saveInPage(page)).toBe("saved");
    expect(await records.find()).toMatchObject({ name: "Mine", quantity: 20, reason: "Theirs" });
  });

  it("stops a save that follows at once, if only both sides' values together hide their change", async () => {
    const { page, records } = await openForm(newPage, Order, { record, options });
    await label(page, "Quantity").fill("10");
    await records.update(1, { price: 5, reason: "Theirs" });
    const saved = await inForm(page, async (order) => [await order.save(), await order.save()]);
    expect([saved, await clashes(page)]).toEqual([[false, false], [HIDDEN_BY_US]]);
    expect(await records.find()).toMatchObject({ quantity: 20, reason: "Theirs" });
  });

  it("waits for the computed answer when the visitor types before it has come", async () => {
    let held;
    const prepare = (site) => {
      held = hold(site, ({ headers }) => headers["x-hold"]);
    };
    const { page, records } = await openForm(newPage, Order, { record, options, prepare });
    await label(page, "Quantity").fill("10");
    await records.update(1, { price: 5, reason: "Theirs" });
    await page.route("**/orders/1*", (route) => {
      const headers = route.request().headers();
      return route.continue({ headers: isCheck(route) ? { ...headers, "x-hold": "1" } : headers });
    });
    await saveInPage(page);
    await expect.poll(() => held.length).toBeGreaterThan(0);
    await page.unroute("**/orders/1*");
    const outcome = await saveInPage(page, async () => {
      await inForm(page, (order) => {
        order.name("Mine");
        order.save();
      });
      for (const letGo of held) letGo();
    });
    expect([outcome, await clashes(page)]).toEqual(["failed", [HIDDEN_BY_US]]);
    expect(await records.find()).toMatchObject({ name: "Paint", reason: "Theirs" });
  });

  it.each([
    ["a remote save", 400, { options }],
    ["a remote save", 404, { options }],
    ["a remote save", 503, { options }],
    ["a native submit", 404, {}],
  ])("refuses %s once, and says what it would clear, if the computed answer is a %i", async (_name, status, layout) => {
    const { page, records } = await openForm(newPage, Order, { record, ...layout });
    await page.route("**/orders/1*", (route) => (isCheck(route) ? route.fulfill({ status }) : route.continue()));
    await label(page, "Quantity").fill("10");
    await records.update(1, { price: 5, reason: "Theirs" });
    const save = () => (layout.options ? saveInPage(page) : reloading(page, () => submit(page)));
    await save();
    await save();
    expect(await records.find()).toMatchObject({ quantity: 20, reason: "Theirs" });
    expect(await messagesOf(page)).toEqual([expect.stringContaining("is left out if you go on")]);
    await label(page, "Reason").waitFor();
    expect(await label(page, "Reason").inputValue()).toBe("Theirs");
    await submit(page);
    await expect.poll(() => records.find()).toMatchObject({ quantity: 10, reason: null });
  });

  it.each([
    ["their save alone", 1],
    ["both sides' values together", 5],
  ])("shows our change when it is hidden by %s", async (_name, price) => {
    const { page, records } = await openForm(newPage, Order, { record, options });
    await label(page, "Quantity").fill("10");
    await label(page, "Reason").fill("Mine");
    await records.update(1, { price });
    await saveInPage(page);
    await label(page, "Reason").waitFor({ state: "hidden" });
    expect(await clashes(page)).toEqual(["Reason was also changed by someone else"]);
    expect(await page.locator("[data-clashes]").textContent()).toContain("Yours cannot be kept: Mine");
    expect(await buttonsOf(page)).toEqual(["Use theirs: (empty)"]);
    await label(page, "Quantity").fill("100");
    await expect.poll(() => clashes(page)).toEqual([]);
    expect(await saveInPage(page)).toBe("saved");
    expect(await records.find()).toMatchObject({ quantity: 100, price, reason: "Mine" });
  });

  it("asks once, and offers only their side, about rows of ours that their save hides", async () => {
    const Quote = defineModel("quote", { firm: field.string(), signed: field.boolean(), sum: field.decimal() });
    const model = Order.extend({ quotes: hasMany(Quote, { when: { isLarge: true } }) });
    const { page, records } = await openForm(newPage, model, {
      record: { ...record, quotes: [{ firm: "A" }] },
      options,
    });
    await label(page, "Firm").fill("Mine");
    await label(page, "Signed").check();
    await label(page, "Sum").fill("about 5");
    await records.update(1, { price: 1 });
    const stored = await records.find();
    await page.evaluate(
      (theirs) => window.ko.form(document.forms[0]).$form.merge(theirs, String(theirs.lock_version)),
      stored,
    );
    expect([await clashes(page), await buttonsOf(page)]).toEqual([
      ["Quotes was removed by someone else"],
      ["Use theirs"],
    ]);
    expect(await page.locator("[data-clashes]").textContent()).toContain("Yours cannot be kept: Mine; Yes; about 5");
    await answer(page, "Quotes", "Use theirs");
    expect([await saveInPage(page), (await records.find()).quotes]).toEqual(["saved", []]);
  });

  it("asks nothing while their change stays in sight, nor when we hide it after saving", async () => {
    const { page, records } = await openForm(newPage, Order, { record, options });
    await label(page, "Quantity").fill("15");
    await records.update(1, { price: 9, reason: "Theirs" });
    expect([await saveInPage(page), await saveInPage(page)]).toEqual(["failed", "saved"]);
    await label(page, "Quantity").fill("1");
    await label(page, "Reason").waitFor({ state: "hidden" });
    expect(await clashes(page)).toEqual([]);
  });
});

const Trip = defineModel("trip", {
  abroad: field.boolean(),
  stops: hasMany(defineModel("stop", { place: field.string() }), { allowDestroy: true, when: { abroad: true } }),
  reason: field.string({ when: { stops: true } }),
});
const trip = { abroad: true, stops: [{ place: "Lima" }], reason: "Old" };

inChromium("a merge, where an association decides what shows", (newPage) => {
  it.each([
    ["removing its last row", (page) => page.getByRole("button", { name: "Remove" }).click()],
    ["hiding it", (page) => page.getByRole("checkbox", { name: "Abroad" }).uncheck()],
  ])("asks before %s clears their change, and can take that back", async (_name, hide) => {
    const { page, records } = await openForm(newPage, Trip, { record: trip, options });
    await hide(page);
    await records.update(1, { reason: "Theirs" });
    expect([await saveInPage(page), await clashes(page)]).toEqual(["failed", [HIDDEN_BY_US]]);
    await answer(page, "Reason", "Use theirs");
    expect(await saveInPage(page)).toBe("saved");
    expect(await records.find()).toMatchObject({ stops: [{ id: 1, place: "Lima" }], reason: "Theirs" });
  });

  it("shows our change when their save removes the last row", async () => {
    const { page, records } = await openForm(newPage, Trip, { record: trip, options });
    await label(page, "Reason").fill("Mine");
    await records.update(1, { stops: [{ id: 1, _destroy: true }] });
    expect([await saveInPage(page), await clashes(page)]).toEqual([
      "failed",
      ["Reason was also changed by someone else"],
    ]);
  });
});

const Talk = defineModel("talk", {
  kind: field.string({ options: ["lecture", "workshop", "poster"] }),
  minutes: field.integer({ when: { kind: ["lecture", "workshop"] } }),
  payee: field.string({ when: { fee: true } }),
  fee: field.integer({ when: { kind: ["lecture", "workshop"] } }),
  aids: hasMany(defineModel("aid", { item: field.string() }), { when: { kind: ["lecture", "workshop"] } }),
});
const talk = { kind: "workshop", minutes: 5, payee: "Us", fee: 20, aids: [{ item: "Pens" }] };

inChromium("a merge, where their save hid and cleared members that we left alone", (newPage) => {
  const setMinutes = (page) => label(page, "Minutes").fill("50");
  const setKind = (page) => label(page, "Kind").selectOption("lecture");

  it.each([
    ["a member", setMinutes, "Keep yours", { ...talk, minutes: 50 }],
    ["the kind", setKind, "Keep yours", { ...talk, kind: "lecture" }],
    ["a member", setMinutes, "Use theirs", { kind: "poster", minutes: null, payee: null, fee: null, aids: [] }],
  ])("after we changed %s, saves the whole of one side (%#)", async (_name, change, choice, saved) => {
    const { page, records } = await openForm(newPage, Talk, { record: talk, options });
    await change(page);
    await records.update(1, { kind: "poster" });
    expect([await saveInPage(page), await clashes(page)]).toEqual([
      "failed",
      ["Kind was also changed by someone else"],
    ]);
    await answer(page, "Kind", choice);
    expect(await saveInPage(page)).toBe("saved");
    expect(await records.find()).toMatchObject(saved);
  });

  it("takes a blank that they typed in a member that still shows", async () => {
    const { page, records } = await openForm(newPage, Talk, { record: talk, options });
    await setMinutes(page);
    await records.update(1, { kind: "lecture", fee: null });
    expect([await saveInPage(page), await saveInPage(page)]).toEqual(["failed", "saved"]);
    expect(await records.find()).toMatchObject({ kind: "lecture", minutes: 50, fee: null, payee: null });
  });
});

const inPerson = { when: { kind: "live" } };
const Show = defineModel("show", {
  kind: field.string({ options: ["live", "online"] }),
  seats: field.integer(inPerson),
  plan: field.file(inPerson),
  venue: belongsTo(defineModel("venue", { city: field.string() }), inPerson),
  acts: hasMany(defineModel("act", { title: field.string(), rider: field.file() }), inPerson),
});
const show = { kind: "live", seats: 5, venue: { city: "Oslo" } };
const KIND = "Kind was also changed by someone else";
const VENUE = "Venue was unlinked by someone else. Keeping yours saves it as a new record";

inChromium("a merge, where their save hid what cannot be put back as it was", (newPage) => {
  async function conflict(record, [name, value] = ["Seats", "50"]) {
    const { page, records } = await openForm(newPage, Show, { record, options });
    await label(page, name).fill(value);
    await records.update(1, { kind: "online" });
    await saveInPage(page);
    return {
      page,
      records,
      cities: async () => (await records.db.selectFrom("venues").select("city").execute()).length,
    };
  }

  it.each([
    ["Use theirs", ["Seats", "50"], null, 1],
    ["Keep yours", ["Seats", "50"], { id: 2, city: "Oslo" }, 2],
    ["Keep yours", ["City", "Bern"], { id: 2, city: "Bern" }, 2],
  ])("asks before an unlinked record is saved as a new one: %s, after %j", async (choice, edit, venue, count) => {
    const { page, records, cities } = await conflict(show, edit);
    await answer(page, "Kind", "Keep yours");
    expect([await saveInPage(page), await clashes(page)]).toEqual(["failed", [VENUE]]);
    await page.getByRole("button", { name: choice }).click();
    expect(await saveInPage(page)).toBe("saved");
    expect([await records.find(), await cities()]).toMatchObject([{ kind: "live", venue }, count]);
  });

  const withFiles = () => ({
    ...show,
    plan: new File(["a"], "plan.txt"),
    acts: [{ title: "Duo", rider: new File(["b"], "rider.txt") }, { title: "Solo" }],
  });

  it("names each file that is gone, also in a row", async () => {
    const { page } = await conflict(withFiles());
    await answer(page, "Kind", "Keep yours");
    expect(await clashes(page)).toEqual(["Plan must be chosen again", VENUE, "Act 1: Rider must be chosen again"]);
    expect(await buttonsOf(page)).toEqual(["Use theirs", "Keep yours", "Use theirs", "Use theirs"]);
    expect(await page.locator("[data-clashes]").textContent()).toContain("Yours cannot be kept: plan.txt");
    await page.setInputFiles("#show_plan", { name: "new.txt", mimeType: "text/plain", buffer: Buffer.from("c") });
    expect(await clashes(page)).toEqual([VENUE, "Act 1: Rider must be chosen again"]);
  });

  it.each([
    ["Keep yours", ["Act 1: Rider must be chosen again"]],
    ["Use theirs", []],
  ])("names the file of a row that they removed, after %s", async (choice, left) => {
    const Bill = defineModel("bill", {
      acts: hasMany(defineModel("act", { title: field.string(), rider: field.file() }), { allowDestroy: true }),
    });
    const { page, records } = await openForm(newPage, Bill, { record: { acts: [withFiles().acts[0]] }, options });
    await label(page, "Title").fill("Trio");
    await records.update(1, { acts: [{ id: 1, _destroy: true }] });
    await saveInPage(page);
    await answer(page, "Act 1", choice);
    expect(await clashes(page)).toEqual(left);
  });

  it("asks nothing more, and copies nothing, once their kind is chosen", async () => {
    const { page, records, cities } = await conflict(withFiles());
    expect(await clashes(page)).toContain(KIND);
    await answer(page, "Kind", "Use theirs");
    expect(await clashes(page)).toEqual([]);
    await label(page, "Kind").selectOption("live");
    expect(await saveInPage(page)).toBe("saved");
    expect([(await records.find()).venue, await cities()]).toEqual([null, 1]);
  });
});
