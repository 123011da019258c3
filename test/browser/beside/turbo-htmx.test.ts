import express from "express";
import { defineModel, field, hasMany, html } from "knockform";
import { readForm, renderForm } from "knockform/express";
import { describe, expect, it } from "vitest";
import { inChromium, navigateBy } from "../../support/browser.js";
import { inForm, whenSettled } from "../../support/site.js";
import {
  ABC,
  addRow,
  answerOnce,
  hold,
  press,
  Quiz,
  saveInPage,
  summaryOf,
  textsOf,
  valuesOf,
} from "../core/support.js";
import { follow, goBack, openBeside, recipe, WAYS } from "./support.js";

const Checked = Quiz.omit("cover").extend({ size: field.integer({ validate: (size) => size !== 13 }) });
const SENDERS = Object.keys(WAYS).filter((way) => way !== "no library");
const NAVIGATORS = ["Turbo Drive", "a Turbo Frame", "hx-boost"];

const saves = (site) => site.requests.filter((req) => !req.get("accept").includes("json")).length;
const summaryHas = (page, text) => expect.poll(async () => String(await summaryOf(page))).toContain(text);

async function saveAndLeave(page) {
  await press(page, "Save");
  await page.locator("#end").waitFor();
  expect(await page.evaluate("window.neverUnloaded")).toBe(true);
}

/** Does something, and waits until a form is bound anew. */
async function answered(page, action) {
  const next = await page.evaluateHandle(() => ({
    bound: new Promise((done) => addEventListener("knockform:bound", () => done())),
  }));
  await action();
  await next.evaluate(({ bound }) => bound);
  await whenSettled(page);
}

/** Answers each question of the page's with the next of `answers`, and gives those that were asked. */
function questionsOf(page, ...answers) {
  const asked = [];
  page.on("dialog", (dialog) => {
    asked.push(dialog.message());
    return answers.shift() ? dialog.accept() : dialog.dismiss();
  });
  return asked;
}

inChromium("a form beside Turbo and htmx", (newPage) => {
  const open = (way, given) => openBeside(newPage, way, Checked, { record: ABC, ...given });

  describe.each(SENDERS)("with %s", (way) => {
    it("stops at a broken rule, shows errors, a conflict and an outage, and then stores each row once", async () => {
      let isDown = false;
      const set = () => {
        if (isDown) throw Object.assign(new Error("Down"), { status: 503 });
        return {};
      };
      const { site, page, records } = await open(way, {
        set,
        options: { warnOnLeave: true },
        settings: { onError() {} },
      });
      const asked = questionsOf(page);
      await addRow(page, "Add question", "d");
      await page.fill("#quiz_title", "");
      await press(page, "Save");
      await summaryHas(page, "Title can't be blank");
      expect(saves(site)).toBe(0);

      await page.fill("#quiz_title", "Quiz");
      await page.fill("#quiz_size", "13");
      await answered(page, () => press(page, "Save"));
      await summaryHas(page, "Size is invalid");

      await page.fill("#quiz_size", "1");
      await records.update(1, { title: "Theirs" });
      await answered(page, () => press(page, "Save"));
      await expect.poll(() => page.inputValue("#quiz_title")).toBe("Theirs");

      isDown = true;
      await answered(page, () => press(page, "Save"));
      await summaryHas(page, "gain");
      expect([await page.locator("form").count(), await valuesOf(page)]).toEqual([1, [..."abcd"]]);

      isDown = false;
      await addRow(page, "Add question", "e");
      await saveAndLeave(page);
      const saved = await records.find();
      expect([saved.title, saved.size, textsOf(saved), asked]).toEqual(["Theirs", 1, [..."abcde"], []]);
    });

    it("keeps what was typed through an error page, a refusal and a lost connection", async () => {
      let answer;
      const prepare = (site) =>
        site.before.use((req, res, next) => (req.method !== "GET" && answer ? answer(req, res, next) : next()));
      const { page, records } = await open(way, { prepare });
      await addRow(page, "Add question", "d");
      const failures = {
        "error 503": (_req, res) => res.status(503).send("<h1>Maintenance</h1>"),
        "cross-site request was refused": (req, _res, next) =>
          next(void Object.assign(req.headers, { "sec-fetch-site": "cross-site" })),
        "could not be reached": (req) => req.socket.destroy(),
      };
      for (const [message, failure] of Object.entries(failures)) {
        answer = failure;
        await press(page, "Save");
        await summaryHas(page, message);
      }
      if (way.includes("Turbo")) await expect.poll(() => page.errors.splice(0)).toEqual(["Failed to fetch"]);
      answer = undefined;
      await saveAndLeave(page);
      expect(textsOf(await records.find())).toEqual([..."abcd"]);
    });

    it("saves a remote form by fetch, unless the page's listener cancels that", async () => {
      const { site, page, records } = await open(way, { options: { remote: true } });
      await addRow(page, "Add question", "d");
      await page.evaluate(
        `document.forms[0].addEventListener("submit", (event) => event.preventDefault(), { once: true })`,
      );
      await press(page, "Save");
      expect(await saveInPage(page)).toBe("saved");
      expect([site.requests.length, saves(site), textsOf(await records.find())]).toEqual([1, 0, [..."abcd"]]);
    });
  });

  it.each(["Turbo Drive", "hx-boost"])("shows a row edit that the server makes, with %s", async (way) => {
    const { page, records } = await open(way, { options: { viewmodel: false }, path: "/away" });
    await page.getByRole("link", { name: "Edit" }).click();
    await page.locator("form").waitFor();
    await whenSettled(page);
    await press(page, "Add question");
    await expect.poll(() => valuesOf(page)).toEqual([..."abc", ""]);
    expect([new URL(page.url()).pathname, textsOf(await records.find())]).toEqual(["/quizzes/1/edit", [..."abc"]]);
  });

  it.each(["Turbo Drive", "hx-boost"])("goes through steps with %s", async (way) => {
    const Stepped = Checked.extend({}, { steps: { first: ["title", "size"], second: ["questions"] } });
    const { page, records } = await openBeside(newPage, way, Stepped, { record: ABC, path: "/away" });
    await follow(page, "Edit");
    await page.fill("#quiz_size", "2");
    await press(page, "Next");
    await addRow(page, "Add question", "d");
    await saveAndLeave(page);
    const saved = await records.find();
    expect([saved.size, textsOf(saved)]).toEqual([2, [..."abcd"]]);
  });

  it("sends one request for a double click, and the pressed button after waiting for a check, with htmx", async () => {
    let checks;
    const prepare = (site) => {
      checks = hold(site, () => true);
    };
    const block = (f) => [f.inputs(), f.button("Publish", { name: "then", value: "publish" })];
    const { page } = await open("hx-boost", { prepare, block });
    const bodies = [];
    page.on(
      "request",
      (request) => request.headers()["hx-request"] && request.postData() && bodies.push(request.postData()),
    );
    await page.fill("#quiz_size", "2");
    await page.focus("#quiz_title");
    await expect.poll(() => checks.length).toBe(1);
    await press(page, "Publish");
    await page.focus("#quiz_title");
    checks[0]();
    await expect.poll(() => checks.length).toBe(2);
    await press(page, "Publish");
    checks[1]();
    await page.locator("#end").waitFor();
    expect(bodies.map((body) => new URLSearchParams(body).get("then"))).toEqual(["publish"]);
  });

  it.each(NAVIGATORS)("asks before a link leaves unsaved work, with %s", async (way) => {
    const { page } = await open(way, { options: { warnOnLeave: true } });
    const asked = questionsOf(page, false, true);
    await follow(page, "Away");
    await follow(page, "Edit");

    await page.fill("#quiz_title", "Mine");
    await page.getByRole("link", { name: "Away" }).click();
    await expect.poll(() => asked).toEqual(["Leave this page? Your changes have not been saved."]);
    expect(await page.inputValue("#quiz_title")).toBe("Mine");
    await follow(page, "Away");
    expect(asked).toHaveLength(2);
  });

  it.each(["Turbo Drive", "hx-boost"])("asks before Back, and restores rows after it, with %s", async (way) => {
    const { page, records } = await open(way, { options: { warnOnLeave: true }, path: "/away" });
    const asked = questionsOf(page, false, true);
    await follow(page, "Edit");
    await press(page, "Remove (Question 1)");
    await addRow(page, "Add question", "d");
    await navigateBy(page, "history.back()");
    await expect.poll(() => asked.length).toBe(1);
    await follow(page, "Away");
    await goBack(page);
    await addRow(page, "Add question", "e");
    expect(await valuesOf(page)).toEqual([..."bcde"]);
    await saveAndLeave(page);
    expect([textsOf(await records.find()), asked.length]).toEqual([[..."bcde"], 2]);
  });

  it.each(NAVIGATORS)("switches the language by a link and keeps what was typed, with %s", async (way) => {
    const { page } = await open(way, {
      settings: { locale: (req) => req.query.locale ?? "en" },
      scripts: { extras: "locale" },
      block: (f) => [html`<a href="?locale=de">Deutsch</a>`, f.inputs()],
    });
    await addRow(page, "Add question", "d");
    await page.getByRole("link", { name: "Deutsch" }).click();
    await page.getByRole("button", { name: "Question hinzufügen" }).waitFor();
    expect(await valuesOf(page)).toEqual([..."abcd"]);
  });

  it.each(SENDERS)(
    "stores a chosen file, and leaves the page only if the answer is for all of it, with %s",
    async (way) => {
      const Scanned = Checked.extend({ scan: field.file() });
      const { site, page } = await openBeside(newPage, way, Scanned, { record: ABC });
      await page.setInputFiles("#quiz_scan", { name: "a.txt", mimeType: "text/plain", buffer: Buffer.from("Scan") });
      await press(page, "Save");
      await page.locator("#end").waitFor();
      const left = /Drive|boost/.test(way);
      expect([[...site.files.values()], new URL(page.url()).pathname]).toEqual([
        ["Scan"],
        left ? "/away" : "/quizzes/1/edit",
      ]);
    },
  );

  it.each(["Turbo Drive", "hx-boost"])("restores unsaved work after Back when %s has lost its copy", async (way) => {
    const { page, records } = await open(way);
    await addRow(page, "Add question", "d");
    await follow(page, "Away");
    await records.update(1, { title: "Theirs" });
    await page.evaluate(`window.Turbo ? Turbo.cache.clear() : sessionStorage.removeItem("htmx-history-cache")`);
    await goBack(page);
    expect([await page.inputValue("#quiz_title"), await valuesOf(page)]).toEqual(["Theirs", [..."abcd"]]);
    await follow(page, "Away");
    await follow(page, "Edit");
    await expect.poll(() => valuesOf(page)).toEqual([..."abc"]);
  });

  it("keeps a card number out of htmx's history", async () => {
    const block = (f) => f.input("title", { autocomplete: "cc-number" });
    const { page } = await open("hx-boost", { block });
    await page.fill("#quiz_title", "4111111111111111");
    await follow(page, "Away");
    const kept = await page.evaluate("sessionStorage.getItem('htmx-history-cache')");
    expect([kept.includes("quiz_title"), kept.includes("4111")]).toEqual([true, false]);
  });

  it("keeps a row's stored card number, which htmx's copy leaves out, through Back and a save", async () => {
    const block = (f) => f.fieldsFor("questions", (q) => q.input("text", { autocomplete: "cc-number" }));
    const { page, records } = await open("hx-boost", { block });
    await follow(page, "Away");
    await goBack(page);
    expect([await valuesOf(page), await inForm(page, (quiz) => quiz.$form.dirty())]).toEqual([[..."abc"], false]);
    await saveAndLeave(page);
    expect(textsOf(await records.find())).toEqual([..."abc"]);
  });

  it.each([
    ["Turbo Drive", 0, "new.txt"],
    ["hx-boost", 2, "old.txt"],
  ])("has a chosen file after Back, or asks for it and keeps the stored one, with %s", async (way, asked, name) => {
    const Page = defineModel("page", { scan: field.file() });
    const Scanned = defineModel("quiz", { scan: field.file(), pages: hasMany(Page) });
    const scan = new File(["Old"], "old.txt");
    const { page, records } = await openBeside(newPage, way, Scanned, { record: { scan, pages: [{ scan }] } });
    for (const input of await page.locator("[type=file]").all())
      await input.setInputFiles({ name: "new.txt", mimeType: "text/plain", buffer: Buffer.from("New") });
    await follow(page, "Away");
    await goBack(page);
    await expect.poll(() => page.locator("[data-error]:visible").count()).toBe(asked);
    await press(page, "Save");
    await page.locator("#end").waitFor();
    expect(await records.find()).toMatchObject({ scan: { name }, pages: [{ scan: { name } }] });
  });

  it("gives htmx the attributes in added rows, and leaves their requests unchecked", async () => {
    const prepare = (site) => site.routes.post("/hint", (_req, res) => res.send("Hinted"));
    const block = (f) => [
      f.fieldsFor("questions", (q) => [q.input("text"), html`<button hx-post="/hint">Hint</button>`]),
      f.addItem("questions"),
    ];
    const { page } = await open("hx-boost", { prepare, block });
    await press(page, "Add question");
    await page.getByRole("button", { name: "Hint" }).last().click();
    await expect.poll(() => page.locator("[hx-post]").allTextContents()).toEqual(["Hint", "Hint", "Hint", "Hinted"]);
  });

  it.each(["Turbo Drive", "hx-boost"])(
    "runs a swapped page's scripts before binding, and its extras once, with %s",
    async (way) => {
      const { page } = await open(way, {
        path: "/away",
        scripts: { extras: "bindings" },
        script: `ko.form.register("Late", class { isLate = true; });`,
        options: { viewmodel: "Late", draft: { user: 1 } },
        block: (f) => f.input("title", { "data-bind": "inplace: true" }),
      });
      const fetched = [];
      page.on("request", (request) => fetched.push(request.url().split("/").at(-1)));
      await follow(page, "Edit");
      expect([await inForm(page, (quiz) => quiz.isLate), await page.locator(".kf-inplace").count()]).toEqual([true, 1]);
      expect(fetched.filter((name) => name.startsWith("drafts")).sort()).toEqual(["drafts.css", "drafts.js"]);
      await follow(page, "Away");
      await follow(page, "Edit");
      await expect.poll(() => page.locator("[data-announcer],.kf-inplace,link[href$='drafts.css']").count()).toBe(3);
    },
  );

  it("runs the manual's Turbo Stream route", async () => {
    const app = express.Router();
    const prepare = (site) => {
      site.routes.use(app);
    };
    const main = (it) =>
      html`<div id="quiz">${it.formFor(it.form, (f) => [f.errorSummary(), f.inputs(), f.submit("Save")])}</div>`;
    const { page, records } = await open("Turbo Drive", { record: undefined, path: "/quizzes/new", main, prepare });
    const scope = { app, readForm, renderForm, html, Quiz: Checked, store: records.store };
    new Function(...Object.keys(scope), recipe("js", "turbo-stream"))(...Object.values(scope));
    await page.fill("#quiz_title", "One");
    await page.fill("#quiz_size", "13");
    await answered(page, () => press(page, "Save"));
    await page.fill("#quiz_size", "1");
    await press(page, "Save");
    await page.getByText("Saved One").waitFor();
    expect(await records.count()).toBe(1);
  });

  it("makes one record by hx-post when the first answer is lost", async () => {
    const prepare = (site) =>
      answerOnce(site, (req, res, next) => {
        res.end = () => req.socket.destroy();
        res.set("Connection", "close");
        next();
      });
    const options = { html: { "hx-post": "/quizzes" } };
    const { page, records } = await open("hx-patch", { record: undefined, path: "/quizzes/new", options, prepare });
    await page.fill("#quiz_title", "One");
    await press(page, "Save");
    // The browser may send the request again by itself.
    await page.locator("#end,[data-summary]:not([hidden])").waitFor();
    if (!(await page.locator("#end").count())) await saveAndLeave(page);
    expect(await records.count()).toBe(1);
  });
});
