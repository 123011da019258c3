import { defineModel, field, hasMany, html } from "knockform";
import { describe, expect, test } from "vitest";
import { render } from "./page.js";

const pageOf = (form, block = (f) => f.inputs()) => render(form, block);
const codesOf = (form) => [...form.errors].map(({ path, code }) => `${path} ${code}`);

describe("without JavaScript, the condition's field of a new record", () => {
  const Block = defineModel("block", { kind: field.string(), caption: field.string({ when: { kind: "image" } }) });

  test.each([
    ["in a disabled fieldset", (kind) => html`<fieldset disabled><legend>Kind</legend>${kind}</fieldset>`],
    [
      "in a fieldset within one",
      (kind) => html`<fieldset disabled><fieldset><legend>${kind}</legend></fieldset></fieldset>`,
    ],
    ["in the legend of one", (kind) => html`<fieldset disabled><legend>${kind}</legend></fieldset>`],
    ["after one", (kind) => html`<fieldset disabled></fieldset>${kind}`],
  ])("is posted once when it is %s", async (_name, wrap) => {
    const page = pageOf(Block.form({ kind: "image" }), (f) => [wrap(f.input("kind")), f.input("caption")]);
    page.one("#block_caption").value = "Sea";
    expect(new URLSearchParams(page.body()).getAll("block[kind]")).toEqual(["image"]);
    expect((await Block.parse(page.body())).values).toEqual({ kind: "image", caption: "Sea" });
  });
});

describe("without JavaScript, input under a computed condition", () => {
  const lineWith = (price) =>
    defineModel("line", {
      price,
      quantity: field.integer(),
      large: field.boolean({ compute: (line) => line.price * line.quantity > 100 }),
      reason: field.string({ when: { large: true } }),
    });
  const Locked = lineWith(field.integer({ readOnly: true }));
  function filledIn(form, block?) {
    const page = pageOf(form, block);
    page.one("[id$=_quantity]").value = "3";
    page.one("[id$=_reason]").value = "Stock";
    return page.body();
  }

  test.each([
    ["is read-only", Locked, undefined],
    ["has no control", lineWith(field.integer()), (f) => f.inputs("quantity", "reason")],
  ])("gets a message once if a value that it rests on %s", async (_name, Line, block) => {
    const refused = await Line.parse(filledIn(Line.form({ price: 50 }), block));
    expect(codesOf(refused)).toEqual(["reason not_applicable"]);
    expect((await Line.parse(pageOf(refused, block).body())).ok).toBe(true);
  });

  test("is saved if the route gives that value again", async () => {
    const form = await Locked.parse(filledIn(Locked.form({ price: 50 })), { record: { price: 50 } });
    expect([form.ok, form.values.reason]).toEqual([true, "Stock"]);
  });

  test("gets a message in a new row of a stored record", async () => {
    const Order = defineModel("order", { lines: hasMany(Locked) });
    const body = filledIn(Order.form({ id: 1, lines: [{ price: 50 }] }));
    expect(codesOf(await Order.parse(body, { record: { id: 1, lines: [] } }))).toEqual([
      "lines[0].reason not_applicable",
    ]);
  });

  test("gets none where the visitor's own values decide", async () => {
    const Line = lineWith(field.integer());
    expect((await Line.parse(filledIn(Line.form({ price: 5 })))).ok).toBe(true);
  });
});

test("without JavaScript, input gets a message when a read-only value hides it through another member", async () => {
  const Block = defineModel("block", {
    kind: field.string({ readOnly: true }),
    credited: field.boolean({ default: true, when: { kind: "image" } }),
    credit: field.string({ when: { credited: true } }),
  });
  const page = pageOf(Block.form({ kind: "image" }));
  page.one("#block_credit").value = "Archive";
  expect(codesOf(await Block.parse(page.body()))).toEqual(["credit not_applicable"]);
});
