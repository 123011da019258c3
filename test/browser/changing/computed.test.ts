import { defineModel, field, hasMany } from "knockform";
import { expect, it } from "vitest";
import { answeredAfter, inChromium } from "../../support/browser.js";
import { inForm } from "../../support/site.js";
import { axeFindings, holdNextWrite } from "../bindings/support.js";
import { messagesOf, openForm, press, saveInPage } from "../core/support.js";

const Line = defineModel("line", {
  quantity: field.integer({ presence: true }),
  amount: field.decimal({ currency: "EUR", virtual: true, compute: ({ quantity }) => quantity * 10 }),
});
const Order = defineModel("order", {
  lines: hasMany(Line, { allowDestroy: true }),
  total: field.decimal({
    currency: "EUR",
    compute: ({ lines }) => lines.reduce((sum, { amount }) => sum + Number(amount), 0),
  }),
});
const record = { lines: [{ quantity: 1 }] };
const options = { remote: true };
const outputs = (page) => page.locator("output").allTextContents();
const shows = (page, ...texts) => expect.poll(() => outputs(page), { timeout: 20_000 }).toEqual(texts);

inChromium("a normalized field", (newPage) => {
  it("keeps the text that is being typed through an autosave, and shows what is stored after it is left", async () => {
    const Person = defineModel("person", { name: field.string({ normalize: (name) => name.trim() }) });
    const layout = {
      options: { remote: true, html: { bind: "autosave: { delay: 10 }" } },
      scripts: { extras: ["bindings"] },
    };
    const { page, records } = await openForm(newPage, Person, { record: { name: "" }, ...layout });
    await saveInPage(page, () => page.getByLabel("Name").fill("Ann "));
    await saveInPage(page, () => page.keyboard.insertText("Lee "));
    expect((await records.find()).name).toBe("Ann Lee");
    await page.keyboard.press("Tab");
    await expect.poll(() => page.getByLabel("Name").inputValue(), { timeout: 20_000 }).toBe("Ann Lee");
  });
});

inChromium("a computed field", (newPage) => {
  it("follows the form from the server, in added rows too, and is no change of the visitor's", async () => {
    const { page, records } = await openForm(newPage, Order, { record, options });
    expect([await outputs(page), await axeFindings(page)]).toEqual([["€10.00", "€10.00"], []]);
    await page.getByLabel("Quantity").fill("2");
    await press(page, "Add line");
    await page.keyboard.type("3");
    await shows(page, "€20.00", "€30.00", "€50.00");
    expect(await inForm(page, (order) => [order.total(), order.total.dirty()])).toEqual(["50.00", false]);
    await inForm(page, (order) => order.$form.revert());
    await shows(page, "€10.00", "€10.00");
    expect([await inForm(page, (order) => order.$form.dirty()), (await records.find()).lock_version]).toEqual([
      false,
      0,
    ]);
  });

  it("shows the answer about the latest input, whichever comes last", async () => {
    const { site, page } = await openForm(newPage, Order, { record, options });
    const release = holdNextWrite(site);
    await page.getByLabel("Quantity").fill("2");
    await expect.poll(() => site.requests.length, { timeout: 20_000 }).toBe(1);
    await page.getByLabel("Quantity").fill("3");
    await shows(page, "€30.00", "€30.00");
    await answeredAfter(page, release);
    expect(await outputs(page)).toEqual(["€30.00", "€30.00"]);
  });

  it("shows no outdated total while the browser is offline, and the right one once it is back", async () => {
    const { page } = await openForm(newPage, Order, { record, options });
    await page.context().setOffline(true);
    await page.getByLabel("Quantity").fill("2");
    await shows(page, "…", "…");
    await page.context().setOffline(false);
    await shows(page, "€20.00", "€20.00");
  });

  it("is worded anew when the language is switched, while hidden members stay hidden", async () => {
    const Gift = Order.extend({ wrapped: field.boolean(), card: field.string({ when: { wrapped: true } }) });
    const settings = { locale: (req) => req.query.locale };
    const { page } = await openForm(newPage, Gift, { record, settings, scripts: { extras: ["locale"] } });
    await page.getByLabel("Quantity").fill("2");
    await shows(page, "€20.00", "€20.00");
    expect(await page.evaluate(() => ko.form.switchLocale("?locale=de"))).toBe(true);
    await shows(page, "20,00\u00a0€", "20,00\u00a0€");
    expect(await page.getByLabel("Card").isVisible()).toBe(false);
    await page.getByLabel("Wrapped").check();
    expect([await page.getByLabel("Card").isVisible(), await page.locator("[data-when-note]").isVisible()]).toEqual([
      true,
      false,
    ]);
  });

  it("raises no clash when a colleague has changed it too", async () => {
    const { page, records } = await openForm(newPage, Order, { record, options });
    await page.getByLabel("Quantity").fill("2");
    await shows(page, "€20.00", "€20.00");
    await records.update(1, { lines: [{ id: 1 }, { quantity: 4 }] });
    expect([await saveInPage(page), await inForm(page, (order) => order.$form.clashes().length)]).toEqual([
      "failed",
      0,
    ]);
    await shows(page, "€20.00", "€40.00", "€60.00");
    expect([await saveInPage(page), (await records.find()).total]).toEqual(["saved", "60.00"]);
  });

  it("follows at once, with no request, where the viewmodel's class computes it", async () => {
    const script = `ko.form.register("line", class { amount = ko.pureComputed(() => this.quantity() * 10); });
      ko.form.register("order", class { total = ko.pureComputed(() => this.lines().reduce((sum, line) => sum + line.amount(), 0)); });`;
    const { site, page } = await openForm(newPage, Order, { record, options, script });
    expect(await inForm(page, (order) => order.$form.dirty())).toBe(false);
    await page.getByLabel("Quantity").fill("7");
    expect(await outputs(page)).toEqual(["€70.00", "€70.00"]);
    expect([await saveInPage(page), await inForm(page, (order) => order.$form.dirty()), site.requests.length]).toEqual([
      "saved",
      false,
      1,
    ]);
  });

  it("decides a condition, as does a value that only the server can normalize", async () => {
    const Claim = defineModel("claim", {
      size: field.integer(),
      large: field.boolean({ virtual: true, compute: ({ size }) => size > 100 }),
      approver: field.string({ when: { large: true } }),
      country: field.string({ normalize: (code) => code.trim().toUpperCase(), length: { maximum: 2 } }),
      state: field.string({ when: { country: "US" } }),
    });
    const { page } = await openForm(newPage, Claim, { form: (f) => f.inputs("size", "approver", "country", "state") });
    expect(await page.locator("input:visible").count()).toBe(2);
    await page.getByLabel("Country").pressSequentially(" us ");
    await page.getByLabel("Size").fill("500");
    await page.getByLabel("Approver").waitFor();
    await page.getByLabel("State").waitFor();
    expect([await page.getByLabel("Country").inputValue(), await page.locator("[data-error]:visible").count()]).toEqual(
      ["US", 0],
    );
  });
});

inChromium("a save straight after a change that flips a computed condition", (newPage) => {
  const fields = {
    quantity: field.integer(),
    isLarge: field.boolean({ compute: ({ quantity }) => quantity >= 100 }),
    reason: field.string({ presence: true, when: { isLarge: true } }),
    note: field.string(),
  };
  const Bid = defineModel("bid", fields);
  const large = { quantity: 100, reason: "Old" };

  /** Changes the form and presses a button in one turn, so that no pause can end between the two. */
  const atOnce = (page, reason, selector) =>
    page.evaluate(
      ([reason, selector]) => {
        const bid = window.ko.form(document.forms[0]);
        bid.reason(reason);
        bid.quantity(1);
        if (selector) document.querySelector(selector).click();
        else bid.save();
      },
      [reason, selector],
    );

  it.each([
    ["a remote form, whose member is blank", options, "", "[name=commit]"],
    ["a remote form, whose member has input", options, "New", "[name=commit]"],
    ["a native form", {}, "", "[name=commit]"],
    ["code", options, "", undefined],
  ])("goes through from %s", async (_name, options, reason, selector) => {
    const { page, records } = await openForm(newPage, Bid, { record: large, options });
    await atOnce(page, reason, selector);
    await expect.poll(() => records.find()).toMatchObject({ quantity: 1, reason: null });
  });

  it("is like Next, which skips the step that the change has emptied", async () => {
    const steps = { what: ["quantity", "isLarge"], why: ["reason"], rest: ["note"] };
    const given = { record: large, form: (f) => f.inputs() };
    const { page } = await openForm(newPage, defineModel("bid", fields, { steps }), given);
    await atOnce(page, "Old", "[value=next]:not([tabindex])");
    await page.locator("[data-step=rest]").waitFor();
  });

  it("goes by the normalized value of a control that still has the focus", async () => {
    const Pass = defineModel("pass", {
      code: field.string({ normalize: (code) => code.toLowerCase() }),
      fee: field.integer({ presence: true, when: { code: "VIP" } }),
    });
    const { page, records } = await openForm(newPage, Pass, { options });
    await page.getByLabel("Code").fill("VIP");
    expect([await saveInPage(page, () => page.keyboard.press("Enter")), await messagesOf(page)]).toEqual(["saved", []]);
    expect(await records.find()).toMatchObject({ code: "vip", fee: null });
  });
});
