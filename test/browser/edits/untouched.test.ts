import { html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm } from "../../support/site.js";
import { openForm, press, save, saveInPage, valuesOf } from "../core/support.js";
import { isDirty, posted, REMOTE, Trip } from "./support.js";

const withName = (controls) => (f) => [f.input("name"), controls(f), f.submit()];
/** The builder avoids an input that would change its text, so these are written as a page's own template would. */
const own = (type, name, value, more = "") =>
  html`<input type="${type}" name="trip[${name}]" id="trip_${name}" value="${value}" data-bind="value: ${name}" ${more}>`;

const AWKWARD = {
  "an address with an umlaut": ["mail", "ida@bücher.example", (f) => f.emailField("mail")],
  "an address that Chromium re-spells": [
    "mail",
    "ida@bücher.example",
    () => own("email", "mail", "ida@bücher.example"),
  ],
  "a URL with spaces around it": ["mail", " http://a.example ", () => own("url", "mail", " http://a.example ")],
  "a number beyond its slider": ["seats", 250, (f) => f.rangeField("seats")],
  "a number that a slider clamps": ["seats", 250, () => own("range", "seats", 250)],
  "a number between a slider's steps": ["seats", 7, () => own("range", "seats", 7, html`min="0" step="5"`)],
  "no number, in a slider": ["seats", null, (f) => f.rangeField("seats")],
  "a colour in capitals": ["kind", "#FFAA00", (f) => f.colorField("kind")],
  "no colour": ["kind", null, (f) => f.colorField("kind")],
  "a line break in one line": ["diary", "a\nb", () => own("text", "diary", "a\nb")],
  "seconds that are zero": ["kind", "2024-03-01T12:00:00", () => own("datetime-local", "kind", "2024-03-01T12:00:00")],
  "a list in one line": ["tags", ["north", "shore"], () => own("text", "tags", "north\nshore")],
  "a list with multiple": ["tags", ["north", "shore"], (f) => f.textField("tags", { multiple: true })],
  "a list in another order than its boxes": ["tags", ["b", "a"], (f) => f.input("tags", { collection: ["a", "b"] })],
  "a value that has no box": ["tags", ["a", "z"], (f) => f.checkBox("tags", { multiple: true }, "a", null)],
  "a third value of a checkbox": ["kind", "maybe", (f) => f.checkBox("kind", {}, "yes", "no")],
  "no choice, in a select without a blank": ["kind", null, (f) => f.select("kind", ["a"], { includeBlank: false })],
  "a slider without a binding": ["seats", 250, () => html`<input type="range" name="trip[seats]" value="250">`],
};

inChromium("a control that nobody touched", (newPage) => {
  it.each(Object.keys(AWKWARD))("is no change, and is saved as stored: %s", async (label) => {
    const [name, value, control] = AWKWARD[label];
    const record = { name: "Isles", [name]: value };
    const { page, records } = await openForm(newPage, Trip, { record, form: withName(control) });
    const stored = (await records.find())[name];
    await page.$$eval("form :is(input,select,textarea)", (controls) => controls.map((each) => each.focus()));
    expect(await isDirty(page)).toBe(false);
    await page.fill("#trip_name", "Lochs");
    await save(page);
    expect(await records.find()).toMatchObject({ name: "Lochs", [name]: stored });
  });

  it("posts what code wrote, and not what a slider makes of it, until the slider is moved", async () => {
    const form = withName((f) => f.rangeField("seats"));
    const { page } = await openForm(newPage, Trip, { record: { name: "Isles", seats: 80 }, form });
    await page.$eval("#trip_seats", (slider) => slider.setAttribute("max", "50"));
    expect([await page.inputValue("#trip_seats"), await posted(page, "trip[seats]")]).toEqual(["50", ["80"]]);
    await inForm(page, (trip) => void trip.seats(250));
    expect(await posted(page, "trip[seats]")).toEqual(["250"]);
    await page.press("#trip_seats", "ArrowLeft");
    await page.press("#trip_seats", "ArrowRight");
    expect(await posted(page, "trip[seats]")).toEqual(["50"]);
  });

  it("keeps the value of a stored row that is not bound", async () => {
    const row = (stop) => html`<p>${stop.colorField("kind")}${stop.rangeField("level")}</p>`;
    const record = { name: "Isles", stops: [{ kind: "#FFAA00", level: 250 }, { town: "Oban" }] };
    const { page, records } = await openForm(newPage, Trip, {
      record,
      form: withName((f) => f.fieldsFor("stops", row)),
    });
    await save(page);
    expect((await records.find()).stops).toMatchObject([record.stops[0], { kind: null, level: null }]);
  });

  it("saves a value that the template gave it, which is no unsaved change", async () => {
    const form = withName((f) => [f.hiddenField("kind", { value: "sent" }), f.textField("mail", { value: "a" })]);
    const { page, records } = await openForm(newPage, Trip, { record: { name: "Isles", kind: "draft" }, form });
    await page.focus("#trip_mail");
    await page.focus("#trip_name");
    expect(await isDirty(page)).toBe(false);
    await save(page);
    expect(await records.find()).toMatchObject({ kind: "sent", mail: "a" });
  });
});

inChromium("a select whose options come late", (newPage) => {
  const record = { name: "Isles", kind: "bay", tags: ["b"], stops: [{ kind: "bay" }] };
  const FILL = `window.fill = (values) => { for (const select of document.querySelectorAll("select"))
    select.replaceChildren(...values.map((value) => new Option(value.toUpperCase(), value))); };`;
  const form = withName((f) => [f.select("kind", []), f.fieldsFor("stops", (stop) => stop.select("kind", []))]);

  it.each([
    ["before the form is bound", `fill(["port", "bay"])`, ""],
    ["afterwards", "", `fill(["port", "bay"])`],
    ["after it was emptied", "", `fill([]); Promise.resolve().then(() => fill(["port", "bay"]))`],
    ["without the stored value", "", `fill(["port"])`],
  ])("goes on showing its field when they come %s", async (_when, early, late) => {
    const { page, records } = await openForm(newPage, Trip, { record, form, script: FILL + early });
    await page.evaluate(late);
    expect([await valuesOf(page, "select"), await isDirty(page)]).toEqual([["bay", "bay"], false]);
    expect(await valuesOf(page, "#trip_kind option")).toEqual(["port", "bay"]);
    await page.selectOption("#trip_kind", "port");
    await save(page);
    expect(await records.find()).toMatchObject({ kind: "port", stops: [{ kind: "bay" }] });
  });

  it("takes the choice that the page makes or announces", async () => {
    const { page } = await openForm(newPage, Trip, { record, form, script: FILL });
    await page.evaluate(`fill(["a", "b"]); trip_kind.value = "b"`);
    expect(await inForm(page, (trip) => trip.kind())).toBe("b");
    await page.evaluate(`fill(["c", "d"]); trip_kind.dispatchEvent(new Event("change"))`);
    expect(await inForm(page, (trip) => trip.kind())).toBe("c");
  });

  it("keeps its field when Knockout makes them", async () => {
    const script = `ko.form.register("trip", class { kinds = ko.observableArray(); })`;
    const made = withName((f) => [
      f.select("kind", [], {}, { bind: "options: kinds" }),
      f.select("tags", [], {}, { bind: "options: kinds" }),
    ]);
    const { page, records } = await openForm(newPage, Trip, { record, form: made, script, options: REMOTE });
    expect([await isDirty(page), await saveInPage(page)]).toEqual([false, "saved"]);
    await inForm(page, (trip) => void trip.kinds(["port", "bay", "b"]));
    expect([await valuesOf(page, "select"), await isDirty(page)]).toEqual([["bay", "b"], false]);
    await saveInPage(page);
    expect(await records.find()).toMatchObject({ kind: "bay", tags: ["b"] });
  });
});

inChromium("a field with several controls", (newPage) => {
  it("loses a value that is unticked in one of two groups of boxes", async () => {
    const group = (f, id, values) => html`<div id="${id}">${f.input("tags", { collection: values })}</div>`;
    const form = withName((f) => [group(f, "trees", ["oak", "elm"]), group(f, "fish", ["oak", "cod", "eel"])]);
    const { page, records } = await openForm(newPage, Trip, { record: { name: "Isles", tags: ["oak", "cod"] }, form });
    await page.click("#trees [value=oak]");
    await page.click("#fish [value=eel]");
    expect(await page.locator("[value=oak]:checked").count()).toBe(0);
    await save(page);
    expect((await records.find()).tags).toEqual(["cod", "eel"]);
  });

  it("saves the number that was typed beside a slider that cannot show it", async () => {
    const form = withName((f) => [f.numberField("seats"), f.rangeField("seats", { id: "slider" })]);
    const given = { record: { name: "Isles", seats: 5 }, form, options: REMOTE };
    const { page, records } = await openForm(newPage, Trip, given);
    await page.fill("#trip_seats", "250");
    await saveInPage(page);
    expect([(await records.find()).seats, await valuesOf(page, "[name$='[seats]']")]).toEqual([250, ["250", "100"]]);
    await page.fill("#slider", "30");
    await saveInPage(page);
    expect([(await records.find()).seats, await page.inputValue("#trip_seats")]).toEqual([30, "30"]);
  });

  it("takes the radio button that was chosen in either of two groups", async () => {
    const group = (f, id, values) =>
      html`<div id="${id}">${f.input("kind", { as: "radio", collection: values })}</div>`;
    const form = withName((f) => [group(f, "one", ["a", "b"]), group(f, "two", ["b", "c"])]);
    const given = { record: { name: "Isles", kind: "c" }, form, options: REMOTE };
    const { page, records } = await openForm(newPage, Trip, given);
    expect(await isDirty(page)).toBe(false);
    for (const [id, kind] of [
      ["one", "b"],
      ["two", "c"],
      ["one", "a"],
      ["two", "b"],
    ]) {
      await page.check(`#${id} [value=${kind}]`);
      await saveInPage(page);
      expect([(await records.find()).kind, await page.isChecked(`#${id} [value=${kind}]`)]).toEqual([kind, true]);
    }
  });
});

inChromium("a new row whose control cannot look blank", (newPage) => {
  const UUID = `addEventListener("knockform:row-added", ({ detail }) => {
    detail.elements[0].querySelector("[name$='[kind]']").value = "set"; });`;
  const CONTROLS = {
    slider: [(stop) => stop.rangeField("level"), { level: 50 }],
    colour: [(stop) => stop.colorField("kind"), { kind: "#000000" }],
    "hidden value": [(stop) => stop.hiddenField("kind", { value: "port" }), { kind: "port" }],
    select: [(stop) => stop.select("kind", ["port", "bay"], { includeBlank: false }), { kind: "port" }],
    "value from a listener": [(stop) => stop.hiddenField("kind"), { kind: "set" }, UUID],
  };
  const TOWN = "[name$='[town]']";
  const formWith = (control, spare) =>
    withName((f) => [
      f.fieldsFor("stops", { spare }, (stop) => html`<p>${stop.textField("town")}${control(stop)}</p>`),
      f.addItem("stops"),
    ]);

  it.each(Object.keys(CONTROLS))("is spare until it is typed in, and is then saved as shown: %s", async (name) => {
    const [control, shown, script] = CONTROLS[name];
    const given = { record: { name: "Isles" }, form: formWith(control, true), options: REMOTE, script };
    const { page, records } = await openForm(newPage, Trip, given);
    expect([await saveInPage(page), await valuesOf(page, TOWN), await isDirty(page)]).toEqual(["saved", [""], false]);
    expect((await records.find()).stops).toEqual([]);
    await page.fill(TOWN, "Oban");
    await saveInPage(page);
    expect(await valuesOf(page, TOWN)).toEqual(["Oban", ""]);
    expect((await records.find()).stops).toMatchObject([{ town: "Oban", ...shown }]);
  });

  it("is skipped when it was added by the button, unless that control was changed", async () => {
    const form = formWith((stop) => [stop.rangeField("level"), stop.hiddenField("kind", { value: "port" })], false);
    const { page, records } = await openForm(newPage, Trip, { record: { name: "Isles" }, form });
    await press(page, "Add stop");
    await press(page, "Add stop");
    await page.locator("[type=range]").last().press("ArrowRight");
    await save(page);
    expect((await records.find()).stops).toMatchObject([{ level: 51, kind: "port" }]);
  });
});
