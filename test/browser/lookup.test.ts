import { addTranslations, defineModel, field, hasMany, html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../support/browser.js";
import { inForm, startSite, whenBound, whenSettled } from "../support/site.js";
import { axeFindings } from "./bindings/support.js";
import { sourceOf } from "./core/support.js";

const FIRMS = ["Acme", "Acorn <b>", "Beta", "Gamma"].map((name, at) => [name, 1001 + at]);
const lookup = {
  search: async (text) => FIRMS.filter(([name]) => name.toLowerCase().includes(text.toLowerCase())),
  find: async (ids) => FIRMS.filter(([, id]) => ids.includes(id)),
};
const Job = defineModel("job", {
  title: field.string(),
  firmId: field.integer({ lookup, presence: true }),
  clientIds: field.list(field.integer(), { lookup }),
});

const save = (page) => inForm(page, (viewmodel) => viewmodel.save());
const firm = (page) => page.getByLabel("Firm");

async function choose(page, box, text, name) {
  await box.fill(text);
  await page.getByRole("option", { name }).click();
}

async function editJob(page, given = {}) {
  const site = await startSite();
  const jobs = await site.resource(Job, { options: { remote: true }, ...given });
  await jobs.create({ firmId: 1003, clientIds: [1004] });
  await site.open(page, "/jobs/1/edit");
  return { site, jobs };
}

inChromium("a lookup", (newPage) => {
  it("is a combobox that works by keyboard, for one reference and for a list", async () => {
    const page = await newPage();
    const { jobs, site } = await editJob(page);
    expect([await page.getByRole("combobox", { name: "Firm" }).inputValue(), site.requests.length]).toEqual([
      "Beta",
      0,
    ]);
    await firm(page).fill("ac");
    await page.getByRole("option", { name: "Acorn <b>" }).waitFor();
    expect(await axeFindings(page)).toEqual([]);
    for (const key of ["ArrowDown", "ArrowDown", "Enter", "Tab", "a", "c", "m"]) await page.keyboard.press(key);
    await expect.poll(() => page.getByRole("option").allTextContents()).toEqual(["Acme"]);
    for (const key of ["ArrowDown", "Enter", "Tab", "Space"]) await page.keyboard.press(key);
    expect([await firm(page).inputValue(), await page.getByLabel("Clients").inputValue()]).toEqual(["Acorn <b>", ""]);
    expect(await save(page)).toBe(true);
    expect(await jobs.find()).toMatchObject({ firmId: 1002, clientIds: [1001] });
    expect(await firm(page).inputValue()).toBe("Acorn <b>");
  });

  /** Highlights the second suggestion for "a" while the answer for "ac" is held back, and presses Enter once it has come. */
  async function chooseAcrossAnswers(find) {
    const [page, site] = [await newPage(), await startSite()];
    let answer;
    const released = new Promise((resolve) => {
      answer = resolve;
    });
    const search = async (text) => (text === "ac" ? released.then(() => find(text)) : find(text));
    await site.resource(defineModel("job", { firmId: field.integer({ lookup: { ...lookup, search } }) }));
    await site.open(page, "/jobs/new");
    await firm(page).fill("a");
    await page.getByRole("option", { name: "Gamma" }).waitFor();
    for (const key of ["c", "ArrowDown", "ArrowDown"]) await page.keyboard.press(key);
    answer();
    await page.getByRole("option", { name: "Gamma" }).waitFor({ state: "detached" });
    await page.keyboard.press("Enter");
    return page;
  }

  it("keeps the highlighted suggestion when a later answer still has it", async () => {
    const page = await chooseAcrossAnswers(lookup.search);
    expect(await firm(page).inputValue()).toBe("Acorn <b>");
  });

  it("does not move the highlight to a namesake when a later answer comes", async () => {
    const firms = ["Acme", "Acme", "Gamma"].map((label, at) => ({ label, value: at + 1 }));
    const page = await chooseAcrossAnswers((text) => (text === "ac" ? firms.slice(0, 2) : firms));
    expect(await inForm(page, (job) => job.firmId())).toBe(2);
  });

  it("does not save over text that was typed and not chosen, and the summary leads to it", async () => {
    const page = await newPage();
    const { jobs } = await editJob(page);
    await page.fill("#job_title", "Cook");
    await firm(page).fill("Nobody");
    await page.getByRole("button", { name: "Update Job" }).click();
    await page.getByRole("link", { name: /Firm needs a choice/ }).click();
    expect(await page.locator("#job_firmId:focus[aria-invalid=true]").inputValue()).toBe("Nobody");
    expect((await jobs.find()).title).toBe(null);
    await page.keyboard.press("Escape");
    expect([await firm(page).inputValue(), await save(page)]).toEqual(["Beta", true]);
    await firm(page).fill("");
    expect([await save(page), await page.textContent("#job_firmId-error")]).toEqual([false, "can't be blank"]);
  });

  it("does not let code save over text that is still being typed, unless its field is hidden", async () => {
    const [page, site] = [await newPage(), await startSite()];
    const model = defineModel("job", {
      paid: field.boolean(),
      firmId: field.integer({ lookup, when: { paid: true } }),
    });
    const jobs = await site.resource(model, { options: { remote: true } });
    await site.open(page, "/jobs/new");
    await page.check("#job_paid");
    await page.fill("#job_firmId", "Nobody");
    expect([await save(page), await jobs.count()]).toEqual([false, 0]);
    expect(await page.textContent("#job_firmId-error")).toContain("needs a choice");
    await page.uncheck("#job_paid");
    expect([await save(page), await inForm(page, ({ $form }) => $form.dirty())]).toEqual([true, false]);
  });

  it("gets the labels of values that a merge brings, and names both sides of a clash", async () => {
    const page = await newPage();
    const { jobs } = await editJob(page);
    await jobs.update(1, { firmId: 1004, clientIds: [1002] });
    await choose(page, firm(page), "acm", "Acme");
    expect(await save(page)).toBe(false);
    await page.getByRole("checkbox", { name: "Acorn <b>", checked: true }).waitFor();
    await page.getByRole("button", { name: "Keep yours: Acme" }).waitFor();
    await page.getByRole("button", { name: "Use theirs: Gamma" }).click();
    expect(await firm(page).inputValue()).toBe("Gamma");
  });

  it("saves what code sets at once, and then shows its labels", async () => {
    const [page, site] = [await newPage(), await startSite()];
    const jobs = await site.resource(Job, { options: { remote: true } });
    await site.open(page, "/jobs/new");
    expect(await inForm(page, (job) => job.firmId(1001).clientIds([1004, 1003]).save())).toBe(true);
    expect(await jobs.find()).toMatchObject({ firmId: 1001, clientIds: [1004, 1003] });
    await expect.poll(() => firm(page).inputValue()).toBe("Acme");
  });

  it("has its labels after Back, in stored and added rows", async () => {
    const [page, site] = [await newPage(), await startSite()];
    const careers = await site.resource(defineModel("career", { jobs: hasMany(Job) }));
    await careers.create({ jobs: [{ firmId: 1001 }, { firmId: 1003 }] });
    site.page("/away", () => "Away");
    await site.open(page, "/careers/1/edit");
    await choose(page, firm(page).nth(1), "gam", "Gamma");
    await page.getByRole("button", { name: "Add job" }).click();
    await choose(page, firm(page).nth(2), "acor", "Acorn");
    await choose(page, page.getByLabel("Clients").nth(2), "bet", "Beta");
    await page.goto(site.url("/away"));
    await page.goBack();
    await whenBound(page);
    const labels = () => firm(page).evaluateAll((boxes) => boxes.map(({ value }) => value));
    await expect.poll(labels).toEqual(["Acme", "Gamma", "Acorn <b>"]);
    await page.getByRole("checkbox", { name: "Beta", checked: true }).waitFor();
    await page.getByRole("button", { name: "Update Career" }).click();
    const stored = [{ firmId: 1001 }, { firmId: 1004 }, { firmId: 1002, clientIds: [1003] }];
    await expect.poll(async () => (await careers.find()).jobs).toMatchObject(stored);
  });

  it("works in a stored row of a row, after the outer row was edited", async () => {
    const [page, site] = [await newPage(), await startSite()];
    const Career = defineModel("career", { field: field.string(), jobs: hasMany(Job) });
    const people = await site.resource(defineModel("worker", { careers: hasMany(Career) }), {
      options: { remote: true },
    });
    await people.create({ careers: [{ jobs: [{ firmId: 1001 }] }] });
    await site.open(page, "/workers/1/edit");
    await page.getByLabel("Field").fill("Food");
    await page.getByLabel("Title").fill("Cook");
    await choose(page, firm(page), "gam", "Gamma");
    const job = { title: "Cook", firmId: 1004 };
    expect(await inForm(page, ({ $form }) => $form.toJSON())).toMatchObject({ careers: [{ jobs: [job] }] });
    expect(await save(page)).toBe(true);
    expect(await people.find()).toMatchObject({ careers: [{ field: "Food", jobs: [job] }] });
  });

  it("shows its label in the review of a form in steps, also after a draft", async () => {
    const [page, site] = [await newPage(), await startSite()];
    const steps = { work: ["firmId", "clientIds"], last: ["title"] };
    await site.resource(Job.extend({}, { steps }), { form: (f) => f.inputs(), options: { draft: { user: 1 } } });
    await site.open(page, "/jobs/new");
    await choose(page, firm(page), "acm", "Acme");
    await choose(page, page.getByLabel("Clients"), "bet", "Beta");
    await page.getByRole("button", { name: "Next" }).click();
    const answers = () => page.locator("[data-review=work] dd").allTextContents();
    await expect.poll(answers).toEqual(["Acme", "Beta"]);
    await site.open(page, "/jobs/new");
    await expect.poll(answers).toEqual(["Acme", "Beta"]);
  });

  it("follows a live update, and keeps what is being typed through it", async () => {
    const page = await newPage();
    const main = (it) => it.formFor(it.form, { remote: true }, (f) => [html`<!-- ko live --><!-- /ko -->`, f.inputs()]);
    const { site } = await editJob(page, { main, live: true, scripts: { extras: ["live"] } });
    await page.getByLabel("Clients").fill("Nobody");
    const body = JSON.stringify({ job: { firmId: 1001, clientIds: [1002] } });
    const headers = { "content-type": "application/json", accept: "application/json" };
    await fetch(site.url("/jobs/1"), { method: "PATCH", headers, body });
    await expect.poll(() => firm(page).inputValue()).toBe("Acme");
    await page.getByRole("checkbox", { name: "Acorn <b>", checked: true }).waitFor();
    expect(await page.getByLabel("Clients").inputValue()).toBe("Nobody");
  });

  it("gets its labels and placeholder in another language", async () => {
    const [page, site] = [await newPage(), await startSite({ locale: (req) => req.query.locale })];
    addTranslations({ de: { helpers: { options: { job: { firmId: { 1003: "Beta GmbH" } } } } } });
    const form = (it) => (f) => f.input("firmId", { placeholder: `Search in ${it.form.locale}` });
    const main = (it) => it.formFor(it.form, form(it));
    await (await site.resource(Job, { main, scripts: { extras: ["locale"] } })).create({ firmId: 1003 });
    await site.open(page, "/jobs/1/edit");
    await page.evaluate(() => window.ko.form.switchLocale("?locale=de"));
    await expect.poll(() => page.getByPlaceholder("Search in de").inputValue()).toBe("Beta GmbH");
  });

  it.each(["Back", "a draft", "a morph", "Turbo's Back"])("keeps text that was not chosen through %s", async (way) => {
    const [page, site] = [await newPage(), await startSite({ csp: false })];
    const turbo = [site.script(sourceOf("@hotwired/turbo")), html`<meta name="turbo-refresh-method" content="morph">`];
    const head = /morph|Turbo/.test(way) ? turbo : undefined;
    const options = { remote: true, draft: way === "a draft" ? { user: 1 } : undefined };
    const Career = defineModel("career", { jobs: hasMany(Job, { rejectIf: "allBlank" }) });
    const careers = await site.resource(Career, { options, head });
    await careers.create({ jobs: [{ firmId: 1003 }] });
    site.page("/away", () => html`<p>Away</p>`, { head });
    await site.open(page, "/careers/1/edit");
    await page.getByRole("button", { name: "Add job" }).click();
    await firm(page).nth(1).fill("acm");
    await firm(page).first().fill("gam");
    await page.evaluate(() => Object.assign(window, { old: window.ko.form(document.forms[0]) }) && 0);
    if (way === "a draft") await page.goto(site.url("/careers/1/edit"));
    else if (way === "a morph") await page.evaluate(`Turbo.visit(location.href, { action: "replace" })`);
    else {
      await (head ? page.evaluate(`Turbo.visit("/away")`) : page.goto(site.url("/away")));
      await page.getByText("Away").waitFor();
      await whenSettled(page);
      await page.goBack();
    }
    await whenBound(page);
    await expect.poll(() => inForm(page, (career) => career === window.old)).toBe(false);
    await expect.poll(() => firm(page).evaluateAll((boxes) => boxes.map(({ value }) => value))).toEqual(["gam", "acm"]);
    await page.getByRole("button", { name: "Update Career" }).click();
    await expect.poll(() => page.getByRole("link", { name: /needs a choice/ }).count()).toBe(2);
    await choose(page, firm(page).nth(1), "acme", "Acme");
    await firm(page).first().press("Escape");
    await expect.poll(() => firm(page).first().inputValue()).toBe("Beta");
    expect([await save(page), await inForm(page, ({ $form }) => $form.dirty())]).toEqual([true, false]);
    expect((await careers.find()).jobs).toMatchObject([{ firmId: 1003 }, { firmId: 1001 }]);
  });

  it("says when its results stop at 20, and needs no other widget's script", async () => {
    const [page, site] = [await newPage(), await startSite()];
    const search = (count) => Array.from({ length: Number(count) }, (_, at) => [`Firm ${at}`, at]);
    await site.resource(defineModel("job", { firmId: field.integer({ lookup: { ...lookup, search } }) }));
    await site.open(page, "/jobs/new");
    const note = page.locator("div.kf-suggestions");
    await firm(page).fill("21");
    await note.getByText("Only the first 20").waitFor();
    const [list, { y }] = [await page.getByRole("listbox").boundingBox(), await note.boundingBox()];
    expect([await page.getByRole("option").count(), y >= list.y + list.height]).toEqual([20, true]);
    expect([await axeFindings(page), await page.locator("[src*=bindings],[href*=bindings]").count()]).toEqual([[], 0]);
    await firm(page).fill("20");
    await note.waitFor({ state: "hidden" });
    expect(await page.getByRole("option").count()).toBe(20);
  });

  it("is not autosaved in the middle of a search", async () => {
    const page = await newPage();
    const options = { html: { "data-bind": "autosave: { delay: 20 }" } };
    const { jobs } = await editJob(page, { options, scripts: { extras: ["bindings"] } });
    const state = () => page.getAttribute("[data-autosave]", "data-autosave");
    await firm(page).fill("acm");
    await page.getByRole("option", { name: "Acme" }).waitFor();
    expect([await state(), (await jobs.find()).lock_version]).toEqual(["unsaved", 0]);
    await page.getByRole("option", { name: "Acme" }).click();
    await expect.poll(state).toBe("saved");
    await page.getByLabel("Clients").fill("Nobody");
    await page.fill("#job_title", "Cook");
    await expect.poll(state).toBe("invalid");
    await page.getByLabel("Clients").fill("");
    await expect.poll(() => jobs.find()).toMatchObject({ title: "Cook", firmId: 1001, clientIds: [1004] });
  });

  it("leaves text and keys alone while an input method composes", async () => {
    const page = await newPage();
    await editJob(page);
    const session = await page.context().newCDPSession(page);
    await firm(page).selectText();
    await session.send("Input.imeSetComposition", { text: "あく", selectionStart: 2, selectionEnd: 2 });
    for (const key of ["Escape", "Enter"]) {
      await firm(page).dispatchEvent("keydown", { key, isComposing: true });
      await firm(page).dispatchEvent("keydown", { key, keyCode: 229 });
    }
    expect([await firm(page).inputValue(), await page.locator("[aria-invalid]").count()]).toEqual(["あく", 0]);
    await session.send("Input.insertText", { text: "acm" });
    await page.getByRole("option", { name: "Acme" }).click();
    expect(await inForm(page, (job) => job.firmId())).toBe(1001);
  });

  it("is a text box, a Find button and radio buttons without JavaScript", async () => {
    const [page, site] = [await newPage({ javaScriptEnabled: false }), await startSite()];
    const jobs = await site.resource(Job);
    await page.goto(site.url("/jobs/new"));
    await firm(page).fill("ac");
    await page.getByRole("button", { name: "Find" }).first().click();
    await page.getByRole("radio", { name: "Acorn <b>" }).check();
    expect([await page.locator("[aria-invalid]").count(), await firm(page).inputValue()]).toEqual([0, "ac"]);
    await page.getByLabel("Clients").fill("gam");
    await page.keyboard.press("Enter");
    await page.getByRole("checkbox", { name: "Gamma" }).check();
    expect([await page.getByRole("link", { name: /Clients needs a choice/ }).count(), await jobs.count()]).toEqual([
      1, 0,
    ]);
    await page.getByRole("button", { name: "Create Job" }).click();
    await expect.poll(() => jobs.find()).toMatchObject({ firmId: 1002, clientIds: [1004] });
  });
});
