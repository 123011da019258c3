import express from "express";
import { defineModel, field, html } from "knockform";
import { expect, it } from "vitest";
import { answeredAfter, inChromium } from "../../support/browser.js";
import { inForm, startSite } from "../../support/site.js";
import {
  ABC,
  addRow,
  answerOnce,
  focusOf,
  hold,
  messagesOf,
  openForm,
  press,
  Quiz,
  save,
  saveInPage,
  submit,
  summaryOf,
  textsOf,
  valuesOf,
} from "./support.js";

const remote = { remote: true };
const User = defineModel("user", { name: field.string({ presence: true }), login: field.string({ uniqueness: true }) });
const isCheck = (req) => req.get("accept") === "application/json" && !req.get("x-save");
const MARK_SAVES = `document.addEventListener("knockform:before-save", ({ detail }) => { if (detail.request) detail.request.headers["X-Save"] = "1"; });`;

async function leaveWith(page, login) {
  await page.fill("#user_login", login);
  await page.focus("#user_name");
}

inChromium("saving", (newPage) => {
  it("creates, and from then on updates the same record and rows", async () => {
    const { page, records } = await openForm(newPage, Quiz, { options: remote });
    await page.fill("#quiz_title", "T");
    for (const text of ["a", "b"]) await addRow(page, "Add question", text);
    await saveInPage(page);
    expect(await page.textContent("[data-announcer]")).toBe("Saved");
    expect(await page.getAttribute("input[type=submit]", "value")).toBe("Update Quiz");
    await addRow(page, "Add choice (Question 2)", "b1");
    await press(page, "Remove (Question 1)");
    for (const _ of [1, 2]) expect(await saveInPage(page)).toBe("saved");
    expect((await records.find()).questions).toMatchObject([{ id: 2, text: "b", choices: [{ id: 1 }] }]);
    expect([await records.count(), await inForm(page, (quiz) => quiz.$form.dirty())]).toEqual([1, false]);
  });

  it("takes ids and keys from the JSON, whatever a browser put in the hidden inputs", async () => {
    const { page, records } = await openForm(newPage, Quiz, { record: ABC });
    await page.$$eval("[name$='[id]'], [name*=_order], [name=_version]", (all) =>
      all.map((input) => input.setAttribute("value", "2")),
    );
    await save(page);
    expect(textsOf(await records.find())).toEqual(["a", "b", "c"]);
  });

  it.each([false, true])("sends one request for a double click (remote: %s)", async (remote) => {
    const { site, page, records } = await openForm(newPage, Quiz, { options: { remote } });
    const held = hold(site);
    await page.fill("#quiz_title", "T");
    await page.$eval("[name=commit]", async (button) => {
      button.click();
      await new Promise((resolve) => setTimeout(resolve));
      button.click();
    });
    await expect.poll(() => held.length).toBe(1);
    held[0]();
    await (remote ? page.getByText("Saved").waitFor() : page.waitForURL(/\/1$/));
    expect([site.requests.length, await records.count()]).toEqual([1, 1]);
  });

  it.each([false, true])("carries the pressed button through a pending check (remote: %s)", async (remote) => {
    const draft = { name: "as", value: "draft", formaction: "/drafts", formnovalidate: true };
    const form = (f) => [f.inputs(), f.submit(), f.button("Draft", draft)];
    const { site, page } = await openForm(newPage, User, { form, options: { remote }, script: MARK_SAVES });
    const held = hold(site, isCheck);
    const posted = new Promise((resolve) =>
      site.routes.post("/drafts", express.urlencoded(), (req, res) => resolve(req.body, res.json({}))),
    );
    await leaveWith(page, "ada");
    await expect.poll(() => held.length).toBe(1);
    await press(page, "Draft");
    await page.locator("form[aria-busy]").waitFor();
    expect(site.requests).toHaveLength(1);
    held[0]();
    expect(await posted).toMatchObject({ as: "draft", "user[login]": "ada", "user[name]": "" });
    expect(await posted).not.toHaveProperty("commit");
    await page.waitForURL(remote ? /new$/ : /drafts$/);
  });

  it.each([false, true])("lets the page's own listener cancel a valid submit (remote: %s)", async (remote) => {
    const script = `window.heard = 0; ko.form(document.forms[0]);
      document.forms[0].addEventListener("submit", (event) => ++heard === 1 && event.preventDefault());`;
    const { site, page } = await openForm(newPage, Quiz, { options: { remote }, script });
    await submit(page);
    await page.fill("#quiz_title", "T");
    await submit(page);
    expect(await page.evaluate("new Promise((resolve) => setTimeout(() => resolve(heard)))")).toBe(1);
    await (remote ? saveInPage(page) : save(page));
    expect(site.requests).toHaveLength(1);
  });

  it("closes a dialog by its own button without saving", async () => {
    const cancel = html`<button formmethod="dialog" formnovalidate>Cancel</button>`;
    const main = (it) => html`<dialog open>${it.formFor(it.form, remote, (f) => [f.inputs(), cancel])}</dialog>`;
    const { site, page } = await openForm(newPage, Quiz, { main });
    await press(page, "Cancel");
    expect([await page.isVisible("dialog"), site.requests]).toEqual([false, []]);
  });

  const REFUSALS = {
    "a 401": [(_req, res) => res.status(401).json({ errors: { base: ["no"] } }), /signed out/],
    "a 403": [(_req, res) => res.status(403).send("<h1>No</h1>"), /signed out/],
    "a redirect to a sign-in page": [(_req, res) => res.redirect("/quizzes/new"), /signed out/],
    "a 500": [(_req, res) => res.status(500).send("Oops"), /error 500/],
  };
  it.each(Object.keys(REFUSALS))("keeps everything after %s, says so and can try again", async (name) => {
    const { site, page, records } = await openForm(newPage, Quiz, { record: ABC, options: remote });
    answerOnce(site, REFUSALS[name][0]);
    await addRow(page, "Add question", "d");
    expect(await saveInPage(page)).toBe("failed");
    expect([await summaryOf(page), await focusOf(page)]).toEqual([
      [expect.stringMatching(REFUSALS[name][1])],
      "summary",
    ]);
    expect(await saveInPage(page)).toBe("saved");
    expect([await summaryOf(page), textsOf(await records.find())]).toEqual([[], ["a", "b", "c", "d"]]);
  });

  it.each([false, true])("stays on the page when the network is down (remote: %s)", async (remote) => {
    const { page, records } = await openForm(newPage, Quiz, { record: ABC, options: { remote } });
    await addRow(page, "Add question", "d");
    await page.context().setOffline(true);
    await saveInPage(page);
    expect(await summaryOf(page)).toEqual([expect.stringMatching(/could not be reached/)]);
    await page.context().setOffline(false);
    await (remote ? saveInPage(page) : save(page));
    expect(textsOf(await records.find())).toEqual(["a", "b", "c", "d"]);
  });

  it("saves on a machine that calls itself offline but reaches the server", async () => {
    const script = `Object.defineProperty(navigator, "onLine", { value: false })`;
    const { page, records } = await openForm(newPage, Quiz, { script });
    await page.fill("#quiz_title", "T");
    await save(page);
    expect(await records.count()).toBe(1);
  });

  it.each([undefined, ABC])(
    "writes once when a reply is lost and the visitor edits and tries again (%#)",
    async (record) => {
      const { site, page, records } = await openForm(newPage, Quiz, { record, options: remote });
      let losing = true;
      site.before.use((req, res, next) => {
        if (losing) res.end = () => req.socket.destroy();
        next();
      });
      await page.fill("#quiz_title", "T");
      await addRow(page, "Add question", "d");
      expect(await saveInPage(page)).toBe("failed");
      losing = false;
      await page.fill("#quiz_size", "2");
      if ((await saveInPage(page)) === "failed") await saveInPage(page);
      const saved = await records.find();
      expect([await records.count(), saved.size, textsOf(saved)]).toEqual([1, 2, await valuesOf(page)]);
      expect(textsOf(saved)).toEqual(record ? [..."abcd"] : ["d"]);
    },
  );

  it("asks before a buttonTo with a question submits", async () => {
    const { site, page, records } = await openForm(newPage, Quiz, { record: ABC });
    await page.goto(site.url("/quizzes/1"));
    page.once("dialog", (dialog) => dialog.dismiss());
    await press(page, "Delete");
    page.once("dialog", (dialog) => dialog.accept());
    await press(page, "Delete");
    await page.waitForURL(/quizzes$/);
    expect([site.requests.length, await records.count()]).toEqual([1, 0]);
  });
});

inChromium("a server check", (newPage) => {
  async function signUp(given) {
    const opened = await openForm(newPage, User, given);
    await opened.records.create({ name: "Ada", login: "ada" });
    return opened;
  }

  it("runs when the field is left, shows as pending, passes the CSRF hook and saves nothing", async () => {
    const csrf = { token: () => "secret", verify: (_req, token) => token === "secret" };
    const { site, page, records } = await signUp({ settings: { csrf } });
    const held = hold(site);
    await leaveWith(page, "ada");
    await expect.poll(() => held.length).toBe(1);
    expect(await page.getAttribute("#user_login", "aria-busy")).toBe("true");
    held[0]();
    await expect.poll(() => messagesOf(page)).toEqual(["has already been taken"]);
    expect([await page.getAttribute("#user_login", "aria-busy"), await records.count()]).toEqual([null, 1]);
  });

  it("counts only for the latest value, and a save does not wait for an older one", async () => {
    const { site, page, records } = await signUp({ options: remote });
    const held = hold(site, () => site.requests.length <= 2);
    for (const login of ["ada", "adam"]) {
      await leaveWith(page, login);
      await expect.poll(() => held.length).toBe(login.length - 2);
    }
    held[1]();
    await page.fill("#user_name", "Adam");
    expect(await saveInPage(page)).toBe("saved");
    await answeredAfter(page, held[0]);
    expect([await messagesOf(page), await records.count()]).toEqual([[], 2]);
  });

  it("does not hold up a save for good when it gets no answer", async () => {
    const { site, page, records } = await signUp({ prepare: (_site, page) => page.clock.install() });
    const held = hold(site, isCheck);
    await leaveWith(page, "bob");
    await expect.poll(() => held.length).toBe(1);
    await page.fill("#user_name", "Bob");
    await submit(page);
    await page.clock.fastForward(10_000);
    await page.waitForURL(/\/2$/);
    expect(await records.count()).toBe(2);
  });

  it("is not made when the field is left by pressing Save", async () => {
    const { site, page } = await signUp();
    await page.fill("#user_name", "Bob");
    await page.fill("#user_login", "bob");
    await save(page);
    expect(site.requests).toHaveLength(1);
  });

  it("gives a handler that knows nothing of checks no record to save", async () => {
    const site = await startSite();
    site.page("/", (it) => it.formFor(User.form(), (f) => f.inputs()));
    const posted = new Promise((resolve) =>
      site.routes.post("/users", express.urlencoded({ extended: true }), (req, res) =>
        resolve(req.body, res.send("OK")),
      ),
    );
    const page = await site.open(await newPage(), "/");
    await leaveWith(page, "ada");
    expect(Object.keys(await posted)).toEqual(["_intent", "_check"]);
    await expect.poll(() => page.getAttribute("#user_login", "aria-busy")).toBe(null);
    expect(await messagesOf(page)).toEqual([]);
  });
});
