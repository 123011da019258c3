import { addTranslations, defineModel, field, hasMany, html } from "knockform";
import { readQuery, renderForm } from "knockform/express";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm, startSite, whenBound } from "../../support/site.js";
import { axeFindings, hasFocus, valuesOf } from "../bindings/support.js";

const Tag = defineModel("tag", { name: field.string() });
const Line = defineModel("line", {
  name: field.string({ presence: true }),
  price: field.decimal({ default: "1.5", numericality: { lessThan: 5000.5 } }),
  tags: hasMany(Tag),
});
const Bill = defineModel("bill", {
  title: field.string({ uniqueness: true }),
  rate: field.decimal({
    options: [
      ["Low", "0.5"],
      ["High", "1.5"],
    ],
  }),
  gift: field.boolean(),
  scan: field.file(),
  lines: hasMany(Line, { allowDestroy: true }),
});

addTranslations({
  de: {
    activerecord: {
      models: { bill: "Rechnung", line: "Posten", tag: "Etikett" },
      attributes: { bill: { title: "Titel" }, line: { name: "Artikel", price: "Preis" }, tag: { name: "Wort" } },
    },
  },
});

const INTRO = { en: html`Please <b>check</b> it`, de: html`<i>Bitte</i> genau <b>prüfen</b>` };

const row = (l) => html`<tr><td>${l.input("name")} ${l.input("price")} <q data-bind="text: name"></q>
  ${l.fieldsFor("tags", (t) => t.input("name"))} ${l.addItem("tags")} ${l.removeItem()}</td></tr>`;

const main = ({
  form,
  formFor,
  record,
}) => html`<p lang="${form.locale}">${INTRO[form.locale]}</p><h2>${record?.title}</h2>
  <a href="?locale=en">English</a> <a href="?locale=de">Deutsch</a> <a href="?locale=fr">Français</a>
  ${formFor(
    form,
    (f) => html`${f.errorSummary()} ${f.input("title")} ${f.input("rate")} ${f.input("gift")} ${f.input("scan")}
      <div data-bind="if: gift"><em>${form.locale === "de" ? "Verpackt" : "Wrapped"}</em></div>
      <table>${f.fieldsFor("lines", row)}</table> ${f.addItem("lines")} ${f.submit()}`,
  )}`;

/** The language of the address, or else the one that a cookie remembers. */
function locale(req) {
  if (req.query.locale && !req.res.headersSent) req.res.cookie("language", req.query.locale);
  return req.query.locale ?? /language=(\w+)/.exec(req.get("cookie"))?.[1];
}

inChromium("switching language", (newPage) => {
  async function open(path = "/bills/1/edit", given = {}) {
    const site = await startSite({ locale });
    const bills = await site.resource(Bill, { main, scripts: { extras: ["locale", "bindings"] }, ...given });
    await bills.create({ title: "Title", rate: "1.5", lines: [{ name: "Name", price: "2.25" }] });
    const page = await site.open(await newPage(), path);
    await page.evaluate(() => {
      window.switches = 0;
      addEventListener("knockform:locale", () => window.switches++);
    });
    const choose = async (name = "Deutsch") => {
      const before = await page.evaluate(() => window.switches);
      await page.getByRole("link", { name }).click();
      await page.waitForFunction((count) => window.switches > count, before);
    };
    const press = (name) => page.getByRole("button", { name }).last().click();
    return { site, bills, page, choose, press, labels: () => page.locator("table label").allTextContents() };
  }

  it("rewords the page, its rows and its templates, and never a user's data", async () => {
    const { page, choose, press, labels } = await open();
    await press("Add line");
    await page.keyboard.type("Price");
    await press("Add tag");
    await choose();
    await press("Posten hinzufügen");
    await press("Etikett hinzufügen");
    expect(await labels()).toEqual(["Artikel", "Preis", "Artikel", "Preis", "Wort", "Artikel", "Preis", "Wort"]);
    expect(await valuesOf(page.getByLabel("Artikel"))).toEqual(["Name", "Price", ""]);
    expect(await page.locator("h2:visible, q").allTextContents()).toEqual(["Title", "Name", "Price", ""]);
    expect(await page.locator("p[lang=de]").innerHTML()).toBe("<i>Bitte</i> genau <b>prüfen</b>");
    expect(await page.getByRole("button", { name: /^Entfernen \(Posten \d\)$/ }).count()).toBe(3);
    expect([page.url(), await axeFindings(page)]).toEqual([expect.stringMatching(/edit\?locale=de$/), []]);
  });

  it("leaves no announcement in the old language, and makes the next in the new one", async () => {
    const { page, choose, press } = await open();
    const announced = () => page.locator("[data-announcer]").textContent();
    await press("Add line");
    await expect.poll(announced).toBe("Line 2 added");
    await choose();
    expect(await announced()).toBe("");
    await press("Posten hinzufügen");
    await expect.poll(announced).toBe("Posten 3 hinzugefügt");
  });

  it("spells numbers anew, and saves the same values and the chosen file", async () => {
    const { page, site, bills, choose, press } = await open();
    await page.getByLabel("Price").fill("1,000");
    await page.getByLabel("Scan").setInputFiles({ name: "a.txt", mimeType: "text/plain", buffer: Buffer.from("scan") });
    await choose();
    await press("Posten hinzufügen");
    await page.keyboard.type("Neu");
    expect(await valuesOf(page.getByLabel("Preis"))).toEqual(["1000", "1,5"]);
    await press("Rechnung aktualisieren");
    await page.waitForURL("**/bills/1");
    const { rate, lines, scan } = await bills.find();
    expect([rate, ...lines.map(({ price }) => price)].map(Number)).toEqual([1.5, 1000, 1.5]);
    expect(site.files.get(scan.url)).toBe("scan");
  });

  it("changes no value, and comes back to the same page", async () => {
    const { page, choose } = await open();
    const shown = () => page.locator("main").ariaSnapshot();
    const english = await shown();
    for (const name of ["Deutsch", "Français", "English"]) await choose(name);
    expect([await shown(), await inForm(page, (bill) => bill.$form.dirty())]).toEqual([english, false]);
  });

  it("keeps the viewmodel, the focus and the caret when code switches", async () => {
    const { page } = await open();
    await page.getByLabel("Title").press("Home");
    await page.keyboard.type("A ");
    const outcome = await inForm(page, async (bill) => [
      await ko.form.switchLocale("?locale=de"),
      ko.form(document.forms[0]) === bill,
    ]);
    await page.keyboard.type("long ");
    expect([...outcome, await hasFocus(page.getByLabel("Titel"))]).toEqual([true, true, true]);
    expect(await page.getByLabel("Titel").inputValue()).toBe("A long Title");
  });

  it("keeps both sides' errors, in the new language", async () => {
    const { page, bills, choose, press } = await open();
    await bills.create({ title: "Taken" });
    await page.getByLabel("Title").fill("Taken");
    await page.getByLabel("Price").fill("6000");
    await page.getByText("has already been taken").waitFor();
    await press("Update Bill");
    await choose();
    expect(await page.locator("[data-summary] :is(h2,li)").allTextContents()).toEqual([
      "2 Fehler verhindern das Speichern",
      "Titel wird schon verwendet",
      expect.stringMatching(/^Posten 1: Preis muss kleiner als 5\.?000,5 sein$/),
    ]);
  });

  it("reads input that was no number again, as the server will", async () => {
    const { page, choose } = await open();
    await page.getByLabel("Price").fill("3,5");
    await choose();
    expect(await inForm(page, (bill) => [bill.lines()[0].price(), bill.isValid()])).toEqual(["3.5", true]);
  });

  it("rewords what an if binding shows later", async () => {
    const { page, choose } = await open();
    await choose();
    await page.getByLabel("Gift").check();
    expect(await page.locator("em").textContent()).toBe("Verpackt");
  });

  it("works on a page that answers a failed submit", async () => {
    const { page, press } = await open("/bills/new");
    await inForm(page, (bill) => void bill.title("Title"));
    await press("Create Bill");
    await page.waitForURL("**/bills");
    await whenBound(page);
    await page.getByRole("link", { name: "Deutsch" }).click();
    await page.getByRole("link", { name: "Titel wird schon verwendet" }).waitFor();
    expect(await page.getByLabel("Titel").inputValue()).toBe("Title");
    expect(page.url()).toMatch(/bills\/new\?locale=de$/);
  });

  it("works after another tab has changed the remembered language", async () => {
    const { page, site, choose, labels } = await open();
    await page.request.get(site.url("/bills/new?locale=fr"));
    await choose();
    await page.getByRole("button", { name: "Posten hinzufügen" }).waitFor();
    expect(await labels()).toEqual(["Artikel", "Preis"]);
  });

  it("still has the typed rows after a link and Back", async () => {
    const { page, site, choose, press } = await open();
    await press("Add line");
    await choose();
    await page.goto(site.url("/bills"));
    await page.goBack();
    await expect.poll(() => valuesOf(page.getByLabel("Preis"))).toEqual(["2,25", "1,5"]);
  });

  it("rewords the widgets", async () => {
    const form = (f) => html`<a href="?locale=de">Deutsch</a><div data-bind="tabs: true"><section>
      <h2>${f.label("title")}</h2>${f.fieldsFor("lines", (l) => l.input("price", { "data-bind": "inplace: true" }))}
      </section></div>${f.input("title")}`;
    const { page, choose } = await open(undefined, { main: undefined, form });
    await choose();
    expect(await page.locator("[role=tab],.kf-inplace").allTextContents()).toEqual(["Titel", "2,25 Bearbeiten"]);
  });

  it.each([
    ["no answer", (req) => req.socket.destroy()],
    ["a login page", (_req, res) => res.send("<p>Sign in</p>")],
  ])("says so and loses nothing when it gets %s", async (_name, answer) => {
    const { page, site } = await open();
    site.before.use(answer);
    await page.getByLabel("Title").fill("Typed");
    await page.getByRole("link", { name: "Deutsch" }).click();
    await page.getByText("The language could not be changed").waitFor();
    expect([await page.getByLabel("Title").inputValue(), page.url()]).toEqual(["Typed", site.url("/bills/1/edit")]);
  });

  it("keeps the numbers of a search, through a reload and in the next search", async () => {
    const site = await startSite({ locale: (req) => req.query.locale ?? ["de", "en"] });
    const Search = defineModel("search", { price: field.float() });
    const found = ({ form, formFor }) => html`<a href="?locale=de">Deutsch</a> <h2>${form.values.price}</h2>
      ${formFor(form, { method: "get", as: false }, (f) => [f.input("price"), f.submit()])}`;
    site.view("find", found, { scripts: { extras: ["locale"] } });
    site.routes.get("/find", async (req, res) => renderForm(res, "find", await readQuery(req, Search, { as: false })));
    const page = await site.open(await newPage(), "/find?price=1.25");
    const shown = async () => [await page.textContent("h2"), await page.getByLabel("Price").inputValue()];
    await page.getByLabel("Price").fill("1.125");
    await page.getByRole("button", { name: "Search" }).click();
    await page.waitForURL(/price=1.125$/);
    await whenBound(page);
    await page.getByRole("link", { name: "Deutsch" }).click();
    await page.waitForURL(/locale=de/);
    expect(await shown()).toEqual(["1.125", "1,125"]);
    const switched = page.url();
    await page.getByRole("button", { name: "Suchen" }).click();
    await page.waitForURL(/price=1%2C125/);
    expect(await shown()).toEqual(["1.125", "1,125"]);
    await site.open(page, switched.slice(switched.indexOf("/find")));
    expect(await shown()).toEqual(["1.125", "1,125"]);
  });

  it("leaves a link to another page alone, though it names a language", async () => {
    const links = (it) => html`<a href="/bills/new?locale=de">New</a>${main(it)}`;
    const { page } = await open(undefined, { main: links });
    await page.getByRole("link", { name: "New" }).click();
    await page.getByRole("button", { name: "Rechnung anlegen" }).waitFor();
    expect(await page.evaluate(() => window.switches)).toBe(undefined);
  });

  it("takes over a link that is marked as an alternate", async () => {
    const links = (it) => html`<a href="/de/bill" rel="alternate" hreflang="de">Auf deutsch</a>${main(it)}`;
    const { page, site, choose, labels } = await open(undefined, { main: links });
    site.before.get("/de/bill", (_req, res) => res.redirect("/bills/1/edit?locale=de"));
    await page.getByLabel("Title").fill("Typed");
    await choose("Auf deutsch");
    expect([await labels(), await page.getByLabel("Titel").inputValue()]).toEqual([["Artikel", "Preis"], "Typed"]);
  });
});
