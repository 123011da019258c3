import { addTranslations, defineModel, defineType, field, formFor, hasMany, html } from "knockform";
import { visit } from "knockform/testing";
import { sql } from "kysely";
import { describe, expect, onTestFinished, test } from "vitest";
import { staticPage } from "../support/jsdom-page.js";
import { startSite } from "../support/site.js";
import { Account, Application, Claim, Posting } from "./application.js";

const shown = (page) => page.document.querySelector("[data-step]:not([hidden]) > h2").textContent;
const listed = (page) => page.within("[data-steps]").text;
const withoutExtra = (site) => site.before.get(/steps[^/]*\.js$/, (_req, res) => res.type("js").send(""));

describe.each([
  ["without JavaScript", false, {}],
  ["with JavaScript", true, {}],
  ["with a remote form", true, { remote: true }],
  ["with a remote form whose extra does not arrive", true, { remote: true }, withoutExtra],
])("%s", (_name, javascript, options, prepare) => {
  const inPage = javascript && !prepare;
  async function open(model, given = {}, record?) {
    const site = await startSite();
    prepare?.(site);
    const records = await site.resource(model, { options, ...given });
    if (record) await records.create(record);
    const page = await visit(site.server, `/${model.name}s/${record ? "1/edit" : "new"}`, { javascript });
    onTestFinished(() => page.close());
    return { site, records, page };
  }

  test("a visitor goes through the steps, reviews the answers, changes one and saves", async () => {
    const { records, page } = await open(Application);
    const { document } = page;
    expect(listed(page)).toBe("About Work Review");
    await expect(page.fill("City", "Oslo")).rejects.toThrow('"City" is hidden');
    await expect(page.press("Create Application")).rejects.toThrow("is hidden");
    await expect(page.press("Back")).rejects.toThrow("is hidden");
    await page.press("Next");
    expect([shown(page), page.summary]).toEqual(["About", ["Name can't be blank"]]);
    await page.fill("Name", "Root");
    await page.submit();
    expect([shown(page), page.errors]).toEqual(["About", { name: "is reserved" }]);
    await page.fill({ Name: "Ann <b>", "Needs visa": true });
    await page.submit();
    expect([shown(page), listed(page), page.errors]).toEqual(["Visa", "About Visa Work Review", {}]);
    await page.press("Back");
    await page.fill("Needs visa", false);
    await page.press("Next");
    const job = await page.addRow("jobs");
    expect(shown(page)).toBe("Work");
    await job.fill({ Title: "Cook", Kind: "Part time" });
    await page.fill("City", "Oslo");
    await page.press("Next");
    expect(page.within("[data-step=review]").text).toBe(
      "Review About Change (About) Name Ann <b> Needs visa No Work Change (Work) City Oslo Jobs Job 1 Title Cook Kind Part time",
    );
    expect(page.document.querySelector("[aria-current=step]").textContent).toBe("Review");
    await page.press("Change (About)");
    await page.fill("Name", "Ann");
    await page.press("Review");
    expect(page.within("[data-review=about] dl").text).toBe("Name Ann Needs visa No");
    expect(page.document === document).toBe(inPage);
    const receipts = await sql`select * from knockform_submissions`.execute(records.db);
    expect([await records.count(), receipts.rows]).toEqual([0, []]);
    await page.submit();
    expect(await records.find()).toMatchObject({ name: "Ann", city: "Oslo", jobs: [{ title: "Cook", kind: "part" }] });
  });

  test("the summary speaks of saving only after the last submit", async () => {
    const set = (_req, { intent, errors }) => void (intent === "save" && errors.add("name", "invalid"));
    const { page } = await open(Application.pick("name"), { set });
    const heading = () => page.document.querySelector("[data-summary] h2").textContent;
    await page.press("Next");
    expect(heading()).toBe("1 error kept you from going on");
    await page.fill("Name", "Ann");
    await page.press("Next");
    await page.submit();
    expect(heading()).toBe("1 error kept this from being saved");
  });

  test("a jump forward stops at the first step that is not complete", async () => {
    const { page } = await open(Application);
    await page.fill("Name", "Ann");
    await page.press("Review");
    expect([shown(page), page.errors]).toEqual(["Work", { city: "can't be blank" }]);
  });

  test("a step that an answer brings in at the end is shown before the save", async () => {
    const Short = Application.pick("name", "needsVisa").extend(
      { office: field.string({ when: { needsVisa: true } }) },
      { steps: { about: ["name", "needsVisa"], visa: ["office"] } },
    );
    const { records, page } = await open(Short, { scripts: prepare ? false : undefined });
    await page.fill({ Name: "Ann", "Needs visa": true });
    await page.submit();
    expect([shown(page), await records.count()]).toEqual(["Visa", 0]);
    await page.press("Back");
    await page.fill("Needs visa", false);
    await page.submit();
    if (!inPage) await page.submit();
    expect(await records.find()).toMatchObject({ name: "Ann", needsVisa: false });
  });

  test("a password from the first step is saved, and is in no page", async () => {
    const saved = [];
    const set = (_req, form) => void saved.push(form.values.password);
    const { page } = await open(Account, { set });
    const password = { Password: "sesame1", "Password confirmation": "sesame1" };
    await page.fill({ Email: "a@example.com", ...password });
    await page.press("Next");
    await page.fill("City", "Oslo");
    await page.press("Last");
    expect(page.document.documentElement.outerHTML).not.toContain("sesame1");
    expect(page.text.includes("Enter it again")).toBe(!inPage);
    if (!javascript) {
      await page.submit();
      expect([shown(page), page.errors.password]).toEqual(["Last", expect.stringContaining("can't be blank")]);
    }
    if (!inPage) await page.fill(password);
    await page.submit();
    expect(saved).toEqual(["sesame1"]);
  });

  test("an optional password in a row is asked for again under its row's name, unless the row is removed", async () => {
    const Member = defineModel("member", { name: field.string(), pin: field.password() });
    const Team = defineModel("team", { members: hasMany(Member) }, { steps: { people: ["members"], review: [] } });
    const saved = [];
    const { page } = await open(Team, { set: (_req, form) => void saved.push(...form.values.members) });
    for (const name of ["Ann", "Bo"]) await (await page.addRow("members")).fill({ Name: name });
    for (const at of [0, 1]) await page.row("members", at).fill("Pin", `secret${at}`);
    await page.press("Next");
    await page.press("Back");
    await page.row("members", 0).remove();
    if (!inPage) await page.row("members", 0).fill("Pin", "secret1");
    await page.press("Next");
    expect(page.text).not.toContain("secret");
    if (!inPage) await page.fill("Member 1: Pin", "secret1");
    await page.submit();
    expect(saved).toEqual([{ name: "Bo", pin: "secret1" }]);
  });

  test("a file from the first step is reviewed by its name and saved", async () => {
    const { site, records, page } = await open(Claim);
    await page.attach("Proof", new File(["hello"], "proof.txt", { type: "text/plain" }));
    await page.press("Next");
    await page.fill("Reason", "Rain");
    await page.press("Next");
    expect(page.within("[data-review=papers] dl").text).toBe("Proof proof.txt");
    await page.submit();
    expect(site.files.get((await records.find()).proof.url)).toBe("hello");
  });

  if (prepare) return;

  test("the review has the labels of references and dependent choices, and computed values", async () => {
    const { page } = await open(Posting, {}, { country: "DE", region: "BY", employerId: 7, days: 1 });
    await page.fill("Days", 3);
    await page.press("Next");
    await page.fill("Employer", "Globex");
    expect(shown(page)).toBe("Place");
    await page.press("Next");
    expect(page.within("[data-review=place] dl").text).toBe("Country DE Region Bavaria Employer Globex");
    await expect.poll(() => page.within("[data-review=time] dl").text, { timeout: 20_000 }).toBe("Days 3 Fee $60.00");
  });

  test("the review shows text as it will be saved, in rows too", async () => {
    const code = field.string({ normalize: (text) => text.replaceAll(" ", "").toUpperCase() });
    const Route = defineModel(
      "route",
      { code, stops: hasMany(defineModel("stop", { zip: code })) },
      { steps: { codes: ["code", "stops"], review: [] } },
    );
    const { page } = await open(Route, {}, { code: "A1", stops: [{ zip: "B2" }] });
    const reviewed = () => expect.poll(() => page.within("[data-review] > dl").text, { timeout: 20_000 });
    await page.fill("Code", "c 3");
    await page.fill("Zip", "d 4");
    await page.press("Next");
    await reviewed().toBe("Code C3 Stops Stop 1 Zip D4");
    await page.press("Back");
    await page.fill("Code", "e 5");
    await page.press("Next");
    await reviewed().toBe("Code E5 Stops Stop 1 Zip D4");
  });

  test("Next refuses a reference that the server does not know", async () => {
    const { page } = await open(Posting, {}, { employerId: 7 });
    await page.press("Next");
    if (javascript) page.viewmodel().employerId(8);
    else page.document.querySelector("[type=radio]:checked").value = "8";
    await page.press("Next");
    expect([shown(page), Object.keys(page.errors)]).toEqual(["Place", ["employerId"]]);
  });

  test("a chosen file satisfies a rule of the whole record at Next", async () => {
    const validate = ({ scan, link }) => (scan || link ? undefined : { link: "is needed without a scan" });
    const fields = { scan: field.file(), link: field.string() };
    const { page } = await open(defineModel("proof", fields, { validate, steps: { one: ["scan", "link"], two: [] } }));
    await page.press("Next");
    expect(page.errors).toEqual({ link: "is needed without a scan" });
    await page.attach("Scan", new File(["hello"], "scan.txt"));
    await page.press("Next");
    expect(shown(page)).toBe("Two");
  });

  test("a constraint of the database opens the step of its field", async () => {
    const { records, page } = await open(Application);
    await records.create({ name: "Ann", city: "Rome" });
    await sql`create unique index one_name on applications (name)`.execute(records.db);
    await page.fill("Name", "Ann");
    await page.press("Next");
    await page.fill("City", "Oslo");
    await page.press("Next");
    await page.submit();
    expect([shown(page), page.errors]).toEqual(["About", { name: "has already been taken" }]);
  });

  test("the summary opens another step that has an error", async () => {
    const set = (_req, form) => {
      for (const name of ["city", "name"]) form.errors.add(name, "taken");
    };
    const { page } = await open(Application, { set }, { name: "Ann", city: "Oslo" });
    await page.press("Review");
    await page.submit();
    expect([shown(page), page.summary.length]).toEqual(["About", 2]);
    await page[javascript ? "follow" : "press"]("City has already been taken");
    expect(shown(page)).toBe("Work");
  });

  test("a conflict opens the step that differs, and overwrites nothing", async () => {
    const { records, page } = await open(Application, {}, { name: "Ann", city: "Oslo" });
    await page.press("Next");
    await page.fill("City", "Bern");
    await records.update(1, { city: "Rome" });
    await page.press("Next");
    await page.submit();
    expect([page.status, shown(page), (await records.find()).city]).toEqual([409, "Work", "Rome"]);
    expect(page.text).toContain("Rome");
  });
});

test("without JavaScript, the differences of a conflict stay in sight until the next save", async () => {
  const site = await startSite();
  const records = await site.resource(Application);
  await records.create({ name: "Ann", city: "Oslo" });
  const page = await visit(site.server, "/applications/1/edit", { javascript: false });
  onTestFinished(() => page.close());
  await page.press("Review");
  expect(page.text).not.toContain("stored");
  await records.update(1, { name: "Anna", city: "Rome" });
  await page.submit();
  expect([page.status, shown(page)]).toEqual([409, "About"]);
  await page.press("Next");
  expect([page.status, shown(page), page.summary]).toEqual([200, "Work", []]);
  expect(page.text).toContain("Now stored: Rome");
  await page.press("Next");
  expect(page.text).toContain("Name is now stored as: Anna City is now stored as: Rome");
  await page.press("Change (About)");
  await page.fill("Name", "Anna");
  await page.press("Review");
  expect(page.text).toContain("Differences from what is stored now City is now stored as: Rome");
  await page.submit();
  expect(await records.find()).toMatchObject({ name: "Anna", city: "Oslo" });
});

describe("over HTTP", () => {
  test("a JSON request saves without naming a step, and can ask for the next one", async () => {
    const site = await startSite();
    const records = await site.resource(Application);
    const send = async (body) => {
      const headers = { "Content-Type": "application/json", Accept: "application/json" };
      const reply = await fetch(site.url("/applications"), { method: "POST", headers, body: JSON.stringify(body) });
      return [reply.status, await reply.json()];
    };
    const application = { name: "Ann", city: "Oslo" };
    expect(await send({ _intent: "next", _step: "about", application })).toEqual([200, { errors: {}, step: "work" }]);
    expect(await records.count()).toBe(0);
    expect((await send({ application }))[0]).toBe(201);
  });

  test("posting the last Next again after the save does not lead to a second record", async () => {
    const site = await startSite();
    const records = await site.resource(Application);
    const send = async (page, intent) => {
      const body = new URLSearchParams([...new page.window.FormData(page.form), ["_intent", intent]]);
      return staticPage(await (await fetch(site.url("/applications"), { method: "POST", body })).text());
    };
    const first = staticPage(await (await fetch(site.url("/applications/new"))).text());
    first.type("name", "Ann");
    first.type("city", "Oslo");
    for (const _ of [1, 2]) await send(await send(first, "step:review"), "save");
    expect(await records.count()).toBe(1);
  });
});

describe("templates", () => {
  const text = field.string();
  const Trip = defineModel("trip", { from: text, to: text }, { steps: { start: ["from"], theEnd: ["to"] } });
  const render = (block, form = Trip.form()) => staticPage(formFor(form, block));

  test("titles come from the catalogue, or else from the step's name", () => {
    addTranslations({ de: { helpers: { steps: { trip: { start: "Abfahrt <1>" } } } } });
    const page = render((f) => f.inputs(), Trip.form(null, { locale: "de" }));
    expect(page.texts("[data-steps] li")).toEqual(["Abfahrt <1>", "The end"]);
    expect(page.texts("[value=next]:not([hidden])")).toEqual(["Weiter"]);
  });

  test("the last step reviews the others where no step is for that", () => {
    const page = render((f) => f.inputs(), Trip.form({ from: "Oslo" }));
    expect(page.texts("[data-step=theEnd] :is(dt,dd)")).toEqual(["From", "Oslo"]);
  });

  test("the review leaves out a field that its own control or its type's hides", () => {
    const token = defineType("reviewToken", { parse: (text) => text, control: "hidden" });
    const members = { from: field.string(), source: field.string({ control: "hidden" }), key: token() };
    const Ride = defineModel("ride", members, { steps: { start: ["from", "source", "key"], review: [] } });
    expect(render((f) => f.inputs(), Ride.form()).texts("dt")).toEqual(["From"]);
  });

  test("the review shows a choice by the label that the template gives it", () => {
    const start = (f) => f.input("from", { collection: [["Oslo Airport", "OSL"]] });
    const page = render(
      (f) => [f.step("start", start), f.step("theEnd", () => f.review())],
      Trip.form({ from: "OSL" }),
    );
    expect(page.texts("dd")).toEqual(["Oslo Airport"]);
  });

  test("the template's own submit is the last step's, and one with a name of its own stays in every step", () => {
    const page = render((f) => [f.inputs(), f.submit("Book"), f.submit("Keep", { name: "keep" })]);
    expect(page.all("input[type=submit]").map(({ value, hidden }) => [value, hidden])).toEqual([
      ["Book", true],
      ["Keep", false],
    ]);
  });

  test("a template that renders no step gives one page", () => {
    const page = render((f) => [f.inputs("from", "to"), f.submit()]);
    expect(page.all("[data-step],[name=_step],input[hidden]")).toEqual([]);
  });

  test.each([
    [(f) => f.step("start"), 'lacks the step "theEnd"'],
    [(f) => f.step("strat"), "start"],
    [(f) => [f.step("start"), f.step("start")], "rendered twice"],
    [(f) => f.step("start", () => html`${f.step("theEnd")}`), "is inside the step"],
  ])("a mistake is named: %s", (block, message) => {
    expect(() => render(block)).toThrow(message);
  });

  test("steps need a model that has them", () => {
    const form = defineModel("plain", { text }).form();
    expect(() => render((f) => f.stepButtons(), form)).toThrow('needs a model with the option "steps"');
  });
});
