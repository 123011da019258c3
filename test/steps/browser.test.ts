import { defineModel, field, html } from "knockform";
import { describe, expect, test } from "vitest";
import { axeFindings, holdNextWrite } from "../browser/bindings/support.js";
import { hold, reloading, sourceOf } from "../browser/core/support.js";
import { inChromium, navigateBy } from "../support/browser.js";
import { inForm, startSite, whenBound, whenSettled } from "../support/site.js";
import { Account, Application, Claim, Posting } from "./application.js";

const Simple = Application.omit("needsVisa", "visaYears");
const FILE = { name: "a.txt", mimeType: "text/plain", buffer: Buffer.from("hi") };

const expectStep = (page, name) => page.locator(`[data-step=${name}]`).waitFor();
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const box = (page, name) => page.getByRole("textbox", { name, exact: true });
const expectFocus = (page, selector) => page.locator(`${selector}:focus`).waitFor();
const answers = (page, step) => page.locator(`[data-review=${step}] dd`).allTextContents();

async function toReview(page) {
  await box(page, "Name").fill("Ann");
  await press(page, "Next");
  await box(page, "City").fill("Oslo");
  await press(page, "Next");
  await expectStep(page, "review");
}

inChromium("a form in steps", (newPage) => {
  async function open(model, { settings, context = {}, prepare, ...given } = {}) {
    const site = await startSite(settings);
    prepare?.(site);
    const records = await site.resource(model, given);
    const page = await newPage(context);
    await page.goto(site.url(`/${model.name}s/new`));
    if (context.javaScriptEnabled !== false && given.scripts !== false) await whenBound(page);
    return { site, records, page };
  }

  describe.each([
    ["with JavaScript", true],
    ["without JavaScript", false],
  ])("%s", (_name, javaScriptEnabled) => {
    test("Enter means Next, the focus follows the heading or the errors, and the last Enter saves", async () => {
      const { records, page } = await open(Application, { context: { javaScriptEnabled } });
      await box(page, "Name").press("Enter");
      await expectFocus(page, "[data-summary]");
      await box(page, "Name").fill("Ann");
      await box(page, "Name").press("Enter");
      await expectFocus(page, "[data-step=work] > h2");
      await page.keyboard.press("Tab");
      await page.keyboard.type("Oslo");
      await page.keyboard.press("Enter");
      await expectFocus(page, "[data-step=review] > h2");
      await press(page, "Back");
      await expectFocus(page, "[data-step=work] > h2");
      await press(page, "Next");
      await press(page, "Create Application");
      await page.waitForURL("**/applications/1");
      expect(await records.find()).toMatchObject({ name: "Ann", city: "Oslo" });
    });

    test("the browser's Back shows the step before, and Next goes on from there", async () => {
      const { page } = await open(Application, { context: { javaScriptEnabled } });
      await toReview(page);
      await page.goBack();
      await expectStep(page, "work");
      await box(page, "City").fill("Bern");
      await press(page, "Next");
      await expectStep(page, "review");
      expect([await answers(page, "about"), await answers(page, "work")]).toEqual([
        ["Ann", "No"],
        ["Bern", "(empty)"],
      ]);
    });

    test("axe finds nothing in any step, with errors or without", async () => {
      // axe is a script itself, so this page only goes without ours.
      const scripts = javaScriptEnabled ? undefined : false;
      const { page } = await open(Application, { scripts, context: { viewport: { width: 360, height: 640 } } });
      const findings = [];
      const look = async (selector) => {
        await page.locator(selector).waitFor();
        await page.waitForLoadState();
        findings.push(...(await axeFindings(page)));
        expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
      };
      await press(page, "Next");
      await look("[data-summary]");
      await box(page, "Name").fill("Ann".repeat(40));
      await press(page, "Next");
      await press(page, "Add job");
      await box(page, "Title").fill("Cook");
      await box(page, "City").fill("Oslo");
      await look("[data-step=work]");
      await press(page, "Next");
      await look("[data-step=review]");
      expect(findings).toEqual([]);
    });

    test("a file from the first step is saved", async () => {
      const { site, records, page } = await open(Claim, { context: { javaScriptEnabled } });
      await page.getByLabel("Proof").setInputFiles(FILE);
      await press(page, "Next");
      await box(page, "Reason").fill("Rain");
      await press(page, "Next");
      await expectStep(page, "review");
      expect(await answers(page, "papers")).toEqual(["a.txt"]);
      await press(page, "Create Claim");
      await page.waitForURL("**/claims/1");
      expect(site.files.get((await records.find()).proof.url)).toBe("hi");
    });
  });

  describe.each([
    ["alone", undefined],
    ["beside Turbo", "@hotwired/turbo/dist/turbo.es2017-umd.js"],
    ["beside htmx", "htmx.org/dist/htmx.js"],
  ])("the browser's history, %s", (_name, library) => {
    async function openBeside() {
      const site = await startSite({ csp: "" });
      const head = library && site.script(sourceOf(library));
      const link = (path) => html`<p hx-boost="true"><a href="${path}">Away</a></p>`;
      const main = (it) => [it.formFor(it.form, (f) => [f.errorSummary(), f.inputs()]), link("/start")];
      await site.resource(Simple, { head, main });
      site.page("/start", () => [html`<p id="start">Start</p>`, link("/applications/new")], {
        head,
        scripts: { extras: "steps" },
      });
      const page = await newPage();
      await page.goto(site.url("/start"));
      await page.getByRole("link").click();
      await whenBound(page);
      return page;
    }
    const traverse = (page, steps) => navigateBy(page, `history.go(${steps})`);

    test("Back and Forward change the step in the same form, and Back from the first step leaves", async () => {
      const page = await openBeside();
      await toReview(page);
      const form = await page.locator("form").elementHandle();
      await traverse(page, -1);
      await expectFocus(page, "[data-step=work] > h2");
      await traverse(page, 1);
      await expectFocus(page, "[data-step=review] > h2");
      await press(page, "Back");
      await page.waitForFunction(() => history.state.knockformSteps.application.step === "work");
      await traverse(page, -1);
      await expectStep(page, "about");
      await box(page, "Name").fill("");
      await traverse(page, 1);
      await expectFocus(page, "[data-summary]");
      await expectStep(page, "about");
      expect(await form.evaluate((element) => element.isConnected)).toBe(true);
      await traverse(page, -2);
      await page.locator("#start").waitFor();
    });

    test("Back from another page returns to the step and its answers, and then to the step before", async () => {
      const page = await openBeside();
      await toReview(page);
      await page.getByRole("link").click();
      await page.locator("#start").waitFor();
      await whenSettled(page);
      await traverse(page, -1);
      await expectStep(page, "review");
      await whenBound(page);
      expect(await answers(page, "about")).toEqual(["Ann"]);
      await traverse(page, -1);
      await expectStep(page, "work");
      expect(await box(page, "City").inputValue()).toBe("Oslo");
    });

    test("going back over several entries from another page loses no answer", async () => {
      const page = await openBeside();
      await toReview(page);
      await page.getByRole("link").click();
      await page.locator("#start").waitFor();
      await whenSettled(page);
      await traverse(page, -2);
      await expectStep(page, "work");
      expect(await box(page, "City").inputValue()).toBe("Oslo");
    });
  });

  test("a reload that empties the form goes back to its first step", async () => {
    const { page } = await open(Simple);
    await toReview(page);
    await page.reload();
    await whenBound(page);
    await expectStep(page, "about");
  });

  test("a draft reopens its step in another tab, and discarding it starts again", async () => {
    const { page, site } = await open(Simple, { options: { draft: { user: 1 } } });
    await toReview(page);
    await page.waitForFunction(() => Object.values(localStorage).some((text) => text.includes('"step":"review"')));
    const other = await site.open(await page.context().newPage(), "/applications/new");
    await expectStep(other, "review");
    expect(await answers(other, "work")).toEqual(["Oslo", "(empty)"]);
    await press(other, "Discard them");
    await expectStep(other, "about");
  });

  test("the browser's Back goes through the earlier steps of a reopened draft", async () => {
    const { page, site } = await open(Application, { options: { draft: { user: 1 } } });
    await toReview(page);
    await page.waitForFunction(() => Object.values(localStorage).some((text) => text.includes('"step":"review"')));
    const other = await site.open(await page.context().newPage(), "/applications/new");
    await expectStep(other, "review");
    for (const step of ["work", "about"]) {
      await navigateBy(other, "history.back()");
      await expectStep(other, step);
    }
    expect(await box(other, "Name").inputValue()).toBe("Ann");
  });

  test("a draft reopens the step of a file that must be chosen again, and the visitor may go on without it", async () => {
    const fields = { scan: field.file(), text: field.string() };
    const Note = defineModel("note", fields, { steps: { papers: ["scan"], words: ["text"] } });
    const { page } = await open(Note, { options: { draft: { user: 1 } } });
    await page.getByLabel("Scan").setInputFiles(FILE);
    await press(page, "Next");
    await box(page, "Text").fill("Rain");
    await page.waitForFunction(() => Object.values(localStorage).some((text) => text.includes("Rain")));
    await page.reload();
    await page.locator("[data-step=papers] [data-error=scan]", { hasText: "again" }).waitFor();
    await press(page, "Next");
    expect(await box(page, "Text").inputValue()).toBe("Rain");
  });

  test("Next waits to hear whether a chosen file is too large", async () => {
    let release;
    const prepare = (site) => {
      release = holdNextWrite(site);
    };
    const { page } = await open(Claim, { prepare, settings: { limits: { fileBytes: 1 } } });
    await page.getByLabel("Proof").setInputFiles(FILE);
    await press(page, "Next");
    await page.locator("form[aria-busy=true]").waitFor();
    release();
    await expectFocus(page, "[data-summary]");
    expect(await page.locator("[data-summary] li").textContent()).toContain("Proof is too large");
  });

  test("beside a Turbo whose history cannot be held back, steps add no entries and keep their answers", async () => {
    const site = await startSite({ csp: "" });
    const turbo = sourceOf("@hotwired/turbo/dist/turbo.es2017-umd.js").replaceAll("onPopState", "renamed");
    await site.resource(Simple, { head: site.script(turbo) });
    const page = await site.open(await newPage(), "/applications/new");
    const entries = await page.evaluate(() => history.length);
    await toReview(page);
    await press(page, "Back");
    expect([await box(page, "City").inputValue(), await page.evaluate(() => history.length)]).toEqual([
      "Oslo",
      entries,
    ]);
  });

  test.each([false, true])("without the extra, the summary opens a hidden step (remote: %s)", async (remote) => {
    const prepare = (site) => site.before.get(/steps[^/]*\.js$/, (_req, res) => res.type("js").send(""));
    const { page, records } = await open(Simple, { prepare, options: { remote } });
    await box(page, "Name").fill("Ann");
    await reloading(page, () => press(page, "Next"));
    await box(page, "City").fill("Oslo");
    await reloading(page, () => press(page, "Next"));
    await inForm(page, (viewmodel) => void viewmodel.city(""));
    await press(page, "Create Application");
    await page.getByRole("link", { name: "City can't be blank" }).click();
    await expectStep(page, "work");
    expect([await box(page, "City").getAttribute("aria-invalid"), await records.count()]).toEqual(["true", 0]);
  });

  test("the last submit's confirm is not asked when Enter means Next", async () => {
    const { page } = await open(Simple, { form: (f) => [f.inputs(), f.submit("Send", { confirm: "Send it?" })] });
    const asked = [];
    page.on("dialog", (dialog) => asked.push(dialog.message()) && dialog.accept());
    await box(page, "Name").fill("Ann");
    await box(page, "Name").press("Enter");
    await box(page, "City").fill("Oslo");
    await box(page, "City").press("Enter");
    await press(page, "Send");
    await page.waitForURL("**/applications/1");
    expect(asked).toEqual(["Send it?"]);
  });

  test("the review of a draft gets a reference's label from the server", async () => {
    const { page, site } = await open(Posting, { options: { draft: { user: 1 } } });
    await press(page, "Next");
    await page.getByRole("combobox", { name: "Employer" }).fill("Glo");
    await page.getByRole("option", { name: "Globex" }).click();
    await press(page, "Next");
    await page.waitForFunction(() => Object.values(localStorage).some((text) => text.includes('"step":"review"')));
    const other = await site.open(await page.context().newPage(), "/postings/new");
    await other.locator("[data-review=place] dd", { hasText: "Globex" }).waitFor();
  });

  test("Next waits for the server's rules, and judges what was typed meanwhile", async () => {
    const { page, site } = await open(Simple);
    // Enter asks about the field and about its step, and either request may arrive first.
    let holds = true;
    const held = hold(site, () => holds);
    await box(page, "Name").fill("Ann");
    await box(page, "Name").press("Enter");
    await page.locator("form[aria-busy=true]").waitFor();
    await box(page, "Name").fill("Root");
    holds = false;
    for (const release of held) release();
    await expectFocus(page, "[data-summary]");
    expect(await page.locator("[data-summary] li").allTextContents()).toEqual(["Name is reserved"]);
  });

  test("Next goes on while the server cannot be reached", async () => {
    const { page } = await open(Simple);
    await page.context().setOffline(true);
    await toReview(page);
    expect(await answers(page, "about")).toEqual(["Ann"]);
  });

  test("a double click on the last Next does not save", async () => {
    const { page, site } = await open(Claim.omit("proof"));
    await box(page, "Reason").fill("Rain");
    await press(page, "Next");
    await page.evaluate(() => document.addEventListener("submit", () => Object.assign(window, { submitted: true })));
    await page.getByRole("button", { name: "Create Claim" }).dispatchEvent("click", { detail: 2 });
    expect([await page.evaluate(() => window.submitted), site.requests]).toEqual([undefined, []]);
  });

  test("a review beside the steps follows what is typed, in the page's format, and shows no password", async () => {
    const fields = { price: field.decimal({ currency: "USD" }), due: field.date(), pin: field.password() };
    const Bill = defineModel("bill", fields, { steps: { all: ["price", "due", "pin"] } });
    const { page } = await open(Bill, { form: (f) => [f.step("all"), f.review(), f.stepButtons()] });
    await page.getByLabel("Pin").fill("1234");
    await page.getByLabel("Due").fill("2030-01-31");
    await page.getByLabel("Price").fill("1234.5");
    const form = Bill.form({ price: "1234.5", due: "2030-01-31" });
    await expect
      .poll(() => answers(page, "all"), { timeout: 20_000 })
      .toEqual([form.display("price"), form.display("due")]);
  });

  test("after a refused submit the last step asks for the password again", async () => {
    const saved = [];
    const set = (_req, { values, errors }) => {
      if (values.city === "Nowhere") errors.add("city", "invalid");
      else saved.push(values.password);
    };
    const { page } = await open(Account, { set });
    const typePassword = async () => {
      for (const each of await page.locator("[type=password]:visible").all()) await each.fill("sesame1");
    };
    await box(page, "Email").fill("a@example.com");
    await typePassword();
    await press(page, "Next");
    await box(page, "City").fill("Nowhere");
    await press(page, "Next");
    await press(page, "Create Account");
    await expectStep(page, "home");
    await whenBound(page);
    await box(page, "City").fill("Oslo");
    await press(page, "Next");
    await expectStep(page, "last");
    await typePassword();
    await box(page, "Note").press("Enter");
    await page.waitForURL("**/accounts/1");
    expect(saved).toEqual(["sesame1"]);
  });

  test("autosave stores the form once it is complete, and stays on the step", async () => {
    const options = { remote: true, html: { bind: "autosave: { delay: 10 }" } };
    const { page, records } = await open(Simple, { options, scripts: { extras: "bindings" } });
    await box(page, "Name").fill("Ann");
    await page.locator("[data-autosave=invalid]").waitFor();
    await press(page, "Next");
    await box(page, "City").fill("Oslo");
    await page.locator("[data-autosave=saved]").waitFor();
    await expectFocus(page, "#application_city");
    expect(await records.find()).toMatchObject({ name: "Ann", city: "Oslo" });
    await inForm(page, (viewmodel) => viewmodel.$form.startNew());
    await expectStep(page, "about");
  });

  test("a change of language keeps the step, and rewords the review", async () => {
    const settings = { locale: (req) => req.query.locale ?? "en" };
    const { page } = await open(Simple, { settings, scripts: { extras: "locale" } });
    await toReview(page);
    await page.evaluate(() => window.ko.form.switchLocale("?locale=de"));
    await page.locator("[data-review=work] dd", { hasText: "(leer)" }).waitFor();
    await navigateBy(page, "history.back()");
    await expectStep(page, "work");
    await press(page, "Weiter");
    await expectStep(page, "review");
    expect(await page.getByRole("button", { name: "Zurück" }).isVisible()).toBe(true);
  });
});
