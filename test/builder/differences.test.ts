import { defineModel, field, hasMany, hasOne, html } from "knockform";
import { describe, expect, test } from "vitest";
import { render } from "./page.js";

const many = { allowDestroy: true, orderBy: "position" };
const Note = defineModel("note", { text: field.string() });
const Line = defineModel("line", { name: field.string(), qty: field.integer(), notes: hasMany(Note, many) });
const Order = defineModel("order", {
  title: field.string(),
  scan: field.file(),
  lines: hasMany(Line, many),
  address: hasOne(defineModel("address", { town: field.string() }), { allowDestroy: true }),
});
const [x, y] = [
  { id: 1, text: "x" },
  { id: 2, text: "y" },
];
const [a, b] = [
  { id: 1, name: "a", notes: [x, y] },
  { id: 2, name: "b", notes: [] },
];
const seen = { id: 1, lock_version: 1, title: "t", lines: [a, b], address: { id: 1, town: "Oban" } };
const REMOVES = "Saving again removes this entry, with all that it now holds";
const REORDERS = "Saving again changes the order, which is now this";

/** The 409 page, after the other person has stored `theirs` and the visitor has pressed some row buttons and Save. */
async function conflict(theirs, { intents = [], block = (f) => f.inputs(), model = Order, record = seen } = {}) {
  const now = { ...record, lock_version: 2, ...theirs };
  let page = render(model.form(record), block);
  for (const intent of intents)
    page = render(await model.parse(`${page.body()}&_intent=${intent}`, { record: now }), block);
  const form = await model.parse(page.body(), { record: now });
  expect(form.status).toBe(409);
  return render(form, block);
}

/** Each item of the list of differences, indented by its depth. */
function listed(page) {
  const depth = (item) => (item ? 1 + depth(item.parentElement.closest("li")) : -1);
  return page.all("[data-stored] li").map((item) => "  ".repeat(depth(item)) + item.firstChild.textContent);
}

describe("after a conflict, the page lists", () => {
  test("nothing where the two agree", async () => {
    expect((await conflict({})).all("[data-stored]")).toEqual([]);
  });

  test("all that a removed row now holds, as text", async () => {
    const lines = [a, { ...b, qty: 9, notes: [{ id: 3, text: "<b>new" }] }];
    expect(listed(await conflict({ lines }, { intents: ["remove:lines[1]"] }))).toEqual([
      `Lines: ${REMOVES}`,
      "  Name: b",
      "  Qty: 9",
      "  Note 1",
      "    Text: <b>new",
    ]);
  });

  test("rows that they added, at any depth", async () => {
    const lines = [a, { ...b, notes: [{ id: 3 }] }, { id: 3, notes: [{ id: 4 }] }];
    expect(listed(await conflict({ lines }))).toEqual([
      "Line 2, Note 1 was added by someone else",
      "Line 3 was added by someone else",
    ]);
  });

  test("their order, at any depth", async () => {
    expect(listed(await conflict({ lines: [b, { ...a, notes: [y, x] }] }))).toEqual([
      `Line 1: Notes: ${REORDERS}`,
      "  Note 2: y",
      "  Note 1: x",
      `Lines: ${REORDERS}`,
      "  Line 2: b",
      "  Line 1: a",
    ]);
  });

  test("a row that they removed, though a row button has made it look new", async () => {
    expect(listed(await conflict({ lines: [a] }, { intents: ["down:lines[0]"] }))).toEqual([
      "Line 1 is not stored now, and saving again adds it",
    ]);
  });

  test.each([
    ["edited, and the visitor removed", 1, ["remove:address"]],
    ["replaced", 2, []],
  ])("a hasOne that they %s", async (_, id, intents) => {
    const page = await conflict({ address: { id, town: "Mull" } }, { intents });
    expect(listed(page)).toEqual([`Address: ${REMOVES}`, "  Town: Mull"]);
  });

  test("changes to rows that have no ids", async () => {
    const record = { ...seen, lines: [{ name: "a" }], address: { town: "Oban" } };
    const page = await conflict({ lines: [{ name: "A" }, { name: "b" }], address: { town: "Mull" } }, { record });
    expect(listed(page)).toEqual(["Line 1: Name is now stored as: A", `Lines: ${REMOVES}`, "  Name: b"]);
    expect(page.texts("[data-field=town] [data-stored]")).toEqual(["Now stored: Mull"]);
  });

  test.each([
    ["a hidden input", (f) => f.hiddenField("title")],
    ["a hand-written control", () => html`<input name="order[title]" value="t">`],
    ["a hidden wrapper", (f) => f.input("title", { wrapperHtml: { hidden: true } })],
    ["a closed details", (f) => html`<details><details open></details>${f.input("title")}</details>`],
    ["a style that hides it", (f) => html`<div style="display: none"><div></div>${f.textField("title")}</div>`],
  ])("a field in %s", async (_, block) => {
    expect(listed(await conflict({ title: "theirs" }, { block }))).toEqual(["Title is now stored as: theirs"]);
  });

  test("nothing that is beside its control, or that the form leaves as it is", async () => {
    const block = (f) => html`<div hidden></div>${f.input("title")}`;
    const page = await conflict({ title: "theirs", lines: [b, { ...a, qty: 1 }, { id: 3 }] }, { block });
    expect(page.texts("[data-stored]")).toEqual(["Now stored: theirs"]);
  });

  test("a row that they removed and that has no visible control", async () => {
    const block = (f) => f.fieldsFor("lines", (line) => line.hiddenField("name"));
    expect(listed(await conflict({ lines: [a] }, { block }))).toEqual(["Line 2 was removed by someone else"]);
  });

  test("the differences of a table's rows after the summary", async () => {
    const row = (line) => html`<tr><td>${line.textField("name")}${line.hiddenField("qty")}</td></tr>`;
    const block = (f) => html`<p></p>${f.errorSummary()}<table><tbody>${f.fieldsFor("lines", row)}</tbody></table>`;
    const page = await conflict({ lines: [{ ...a, name: "A", qty: 2 }, b] }, { block });
    expect(page.texts("[data-summary] + [data-stored] li")).toEqual(["Line 1: Qty is now stored as: 2"]);
    expect(page.texts("td [data-stored]")).toEqual(["Now stored: A"]);
  });
});

test("after a conflict, their file is named beside the upload that would replace it", async () => {
  const body = new FormData();
  body.set("_version", "1");
  body.set("order[scan]", new File(["mine"], "mine.txt"));
  const scan = { name: "theirs.txt", url: "/2", size: 1, type: "text/plain" };
  const form = await Order.parse(body, { record: { id: 1, lock_version: 2, scan } });
  expect(render(form, (f) => f.input("scan")).texts("[data-stored]")).toEqual(["Now stored: theirs.txt"]);
});
