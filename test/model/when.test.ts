import { defineModel, field, hasMany, hasOne } from "knockform";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { BLANK, errorsOf, NO_ROWS, post } from "./support.js";

const kind = field.string();
const Item = defineModel("item", {
  name: field.string({ presence: true }),
  weight: field.integer({ presence: true, when: { "../kind": "goods" } }),
});
const Order = defineModel("order", {
  // These come before the fields that they name.
  reason: field.text({ presence: true, when: { urgent: true } }),
  urgent: field.boolean({ when: { kind: "goods" } }),
  tags: field.list(field.integer(), { when: { kind: "goods" } }),
  kind,
  items: hasMany(Item, { when: { kind: ["goods", "work"] }, length: { minimum: 1 } }),
  address: hasOne(defineModel("address", { city: field.string({ presence: true }) }), { when: { kind: "goods" } }),
});
const stored = () => ({
  id: 1,
  kind: "goods",
  urgent: true,
  reason: "Soon",
  tags: [1],
  items: [{ id: 7, name: "Nails", weight: 3 }],
  address: { id: 9, city: "Cork" },
});
const patch = (order, record = stored()) => Order.parse({ order }, { record });
const ids = (rows) => rows.map(({ id }) => id);

describe("a member whose condition does not hold", () => {
  it("is blank and unchecked, whatever was posted, and so is one that depends on it", async () => {
    const form = await post(Order, {
      kind: "gift",
      urgent: "1",
      "tags.": "x",
      "items.0.weight": "x",
      "address.city": "",
    });
    expect([form.ok, form.values]).toEqual([
      true,
      { kind: "gift", urgent: false, reason: null, tags: [], items: [], address: null },
    ]);
    expect(form.changes.rows).toEqual({ items: NO_ROWS, address: NO_ROWS });
  });

  it("is checked again once it holds", async () => {
    expect(await errorsOf(Order, { kind: "goods", urgent: "1", "items.0.name": "Nails" })).toEqual({
      reason: BLANK,
      "items[0].weight": BLANK,
    });
  });

  it("is cleared by a save that does not mention it, with its rows, though nobody may remove those", async () => {
    const { ok, changes } = await patch({ kind: "gift" });
    expect([ok, changes.fields]).toEqual([true, { kind: "gift", urgent: false, reason: null, tags: [] }]);
    expect([ids(changes.rows.items.removed), ids(changes.rows.address.removed)]).toEqual([[7], [9]]);
  });

  it("is cleared in a stored row that was not posted", async () => {
    expect((await patch({ kind: "work" })).changes.rows.items.updated).toMatchObject([
      { id: 7, fields: { weight: null } },
    ]);
  });

  it("is asked for in such a row when the parent's change makes it count, and only then", async () => {
    const record = { id: 1, kind: "work", items: [{ id: 7, name: "", weight: null }] };
    expect((await patch({ kind: "goods" }, record)).errors.toJSON()).toEqual({ "items[0].weight": BLANK });
    expect((await patch({ tags: [2] }, { ...record, kind: "goods" })).ok).toBe(true);
  });

  it("is no change where nothing is stored", async () => {
    expect(
      (await patch({ reason: "Typed" }, { id: 1, kind: "gift", urgent: null, reason: "" })).changes.fields,
    ).toEqual({});
  });

  it("keeps a stored value that no visitor may change", async () => {
    const when = { kind: "a" };
    const Card = defineModel("card", {
      kind,
      code: field.string({ readOnly: true, when }),
      pin: field.string({ setOnce: true, when }),
    });
    const form = await post(Card, { kind: "b" }, { record: { id: 1, kind: "a", code: "X", pin: "1" } });
    expect(form.changes.fields).toEqual({ kind: "b" });
  });

  it("does not make a row count for rejectIf", async () => {
    const Part = defineModel("part", {
      name: field.string({ presence: true }),
      size: field.integer({ when: { "../kind": "a" } }),
      spare: field.boolean({ default: true, when: { "../kind": "a" } }),
    });
    const Kit = defineModel("kit", {
      kind,
      parts: hasMany(Part, { rejectIf: "allBlank", orderBy: "position" }),
      others: hasMany(Part, { rejectIf: ({ name, size }) => !name && size === null }),
    });
    const form = await post(Kit, { kind: "b", "parts.0.size": "x", "parts.1.name": "Bolt", "others.0.size": "4" });
    expect([form.ok, form.values.others]).toEqual([true, []]);
    expect(form.changes.rows.parts.created).toMatchObject([{ key: "1", fields: { position: 0 } }]);
  });

  it("blocks no save through a confirmation, a rule of the record or of a collection, or a schema", async () => {
    const when = { kind: "a" };
    const Row = defineModel("row", { code: field.string({ when: { "../kind": "a" } }) });
    const Account = defineModel(
      "account",
      {
        kind,
        password: field.password({ confirmation: true, when }),
        name: field.string(),
        nick: field.string({ when }),
        rows: hasMany(Row, { distinct: "code" }),
      },
      {
        allOrNone: ["name", "nick"],
        validate: () => ({ nick: "is wrong" }),
        schema: z.object({ nick: z.string().min(9) }),
      },
    );
    const typed = { password: "x", password_confirmation: "y", name: "Ann", "rows.0.code": "c", "rows.1.code": "c" };
    expect(await errorsOf(Account, { ...typed, kind: "b" })).toEqual({});
    expect(Object.keys(await errorsOf(Account, { ...typed, kind: "a" })).sort()).toEqual([
      "nick",
      "password_confirmation",
      "rows[1].code",
    ]);
  });
});

describe("a condition's field", () => {
  const depending = (on, wanted = true) =>
    defineModel("record", { on, note: field.string({ presence: true, when: { on: wanted } }) });

  it("counts as blank when it did not parse", async () => {
    expect(await errorsOf(depending(field.integer()), { on: "x" })).toEqual({ on: ["is not a number"] });
  });

  it("has its stored value when it is locked", async () => {
    const record = { id: 1, on: true, note: "Kept" };
    expect((await post(depending(field.boolean({ createOnly: true })), { on: "0" }, { record })).values.note).toBe(
      "Kept",
    );
  });

  it("starts as the stored members imply when it is virtual, so that an untouched form clears nothing", async () => {
    const Model = depending(field.boolean({ virtual: true }));
    const record = { id: 1, note: "Kept" };
    expect([Model.form(record).values.on, Model.form({ id: 1, note: null }).values.on]).toEqual([true, null]);
    expect((await Model.parse({ record: {} }, { record })).changes.fields).toEqual({});
    expect((await post(Model, { on: "0" }, { record })).changes.fields).toEqual({ note: null });
  });

  it("starts with the one value that keeps every stored member, through other virtual fields and rows", async () => {
    const Model = defineModel("record", {
      open: field.boolean({ virtual: true }),
      sort: field.string({ virtual: true, default: "c", when: { open: true } }),
      uses: field.list(field.string(), { virtual: true }),
      code: field.string({ virtual: true, default: "X" }),
      either: field.string({ when: { sort: ["a", "b"] } }),
      rows: hasMany(defineModel("row", { size: field.integer({ when: { "../sort": "b" } }) })),
      home: field.string({ when: { uses: "home" } }),
      work: field.string({ when: { uses: "work" } }),
      hours: field.integer({ virtual: true, initial: ({ minutes }) => minutes / 60, when: { code: false } }),
    });
    const record = { id: 1, either: "E", rows: [{ id: 2, size: 0 }], home: "H", work: "W", minutes: 120 };
    const starts = { open: true, sort: "b", uses: ["home", "work"], code: null, hours: 2 };
    expect(Model.form(record).values).toMatchObject(starts);
    expect((await Model.parse({ record: {} }, { record })).changes).toEqual({ fields: {}, rows: { rows: NO_ROWS } });
  });

  it("starts so in a stored row that has no id", async () => {
    const Holder = defineModel("holder", { part: hasOne(depending(field.boolean({ virtual: true }))) });
    const form = await Holder.parse({ holder: {} }, { record: { id: 1, part: { note: "Kept" } } });
    expect(form.values.part).toEqual({ on: true, note: "Kept" });
  });

  it.each([
    ["virtual text", field.string({ virtual: true }), 'Give on "initial"'],
    ["a password", field.password(), 'Use "if"'],
    ["virtual rows", hasMany(Item.omit("weight"), { virtual: true }), 'Use "if"'],
  ])("cannot be %s, which a stored record lacks, unless nothing stored depends on it", (_name, on, advice) => {
    const step = field.boolean({ virtual: true, when: { on: true } });
    expect(() => depending(on)).toThrow(`every save would clear note. ${advice}`);
    expect(() => defineModel("m", { on, step, note: field.string({ when: { step: true } }) })).toThrow(advice);
    expect(defineModel("m", { on, step, old: field.password({ when: { on: true } }) }).form().values.step).toBe(false);
  });

  it("may be computed from rows, or be the rows", async () => {
    const Claim = defineModel("claim", {
      approver: field.string({ presence: true, when: { large: true } }),
      payee: field.string({ presence: true, when: { costs: true } }),
      large: field.boolean({ virtual: true, compute: ({ costs }) => costs.some(({ amount }) => amount > 100) }),
      costs: hasMany(defineModel("cost", { amount: field.integer() }), { rejectIf: "allBlank" }),
    });
    expect(await errorsOf(Claim, { "costs.0.amount": "" })).toEqual({});
    expect(await errorsOf(Claim, { "costs.0.amount": "5" })).toEqual({ payee: BLANK });
    expect(await errorsOf(Claim, { "costs.0.amount": "500" })).toEqual({ approver: BLANK, payee: BLANK });
  });

  describe("that is computed from what a stored record has forgotten", () => {
    const Line = defineModel("line", { coupon: field.string({ virtual: true }) });
    const modelWith = (on) =>
      defineModel("record", {
        title: field.string(),
        amount: field.integer(),
        code: field.string({ virtual: true }),
        hasCode: field.boolean({ virtual: true, compute: ({ code }) => !!code }),
        lines: hasMany(Line, { allowDestroy: true }),
        on,
        note: field.string({ when: { on: true } }),
      });
    const record = { id: 1, title: "A", amount: 5, lines: [{ id: 2 }], note: "Kept" };
    const virtual = (compute) => modelWith(field.boolean({ virtual: true, compute }));
    const changed = async (Model, input, from = record) => (await post(Model, input, { record: from })).changes.fields;

    it.each([
      ["a virtual field", ({ code, amount }) => amount > 100 || !!code],
      ["another computed field", ({ hasCode, amount }) => amount > 100 || hasCode],
      ["a row", ({ lines, amount }) => amount > 100 || lines.some(({ coupon }) => coupon)],
    ])("keeps its dependents until something that it reads is changed: %s", async (_name, compute) => {
      const Model = virtual(compute);
      expect(Model.form(record).active("note")).toBe(true);
      expect(await changed(Model, { title: "B", amount: "5", code: "", note: "Kept" })).toEqual({ title: "B" });
      expect(await changed(Model, { amount: "6" })).toEqual({ amount: 6, note: null });
    });

    it("keeps its own value if that is stored", async () => {
      const Model = modelWith(field.boolean({ compute: ({ code }) => code === "VIP" }));
      const from = { ...record, on: true };
      expect(await changed(Model, { code: "" }, from)).toEqual({});
      expect(await changed(Model, { code: "other" }, from)).toEqual({ on: false, note: null });
    });

    it("is computed as usual if it reads nothing of the kind", async () => {
      const Model = virtual(({ amount }) => amount > 100);
      expect(await changed(Model, { title: "A" })).toEqual({ note: null });
    });

    it("throws if the value that it had cannot be told", () => {
      const Model = modelWith(field.string({ virtual: true, compute: ({ code }) => code }));
      expect(() => Model.form(record)).toThrow("a save would clear note. Store on, or compute a boolean");
    });
  });

  it("may be two rows up, and is passed over where the row is edited by itself", async () => {
    const Leaf = defineModel("leaf", { note: field.string({ when: { "../../kind": "a" } }) });
    const Tree = defineModel("tree", { kind, twigs: hasMany(defineModel("twig", { leaves: hasMany(Leaf) })) });
    const noteFor = async (kind) =>
      (await post(Tree, { kind, "twigs.0.leaves.0.note": "x" })).values.twigs[0].leaves[0].note;
    expect([await noteFor("a"), await noteFor("b")]).toEqual(["x", null]);
    expect((await post(Leaf, { note: "x" })).values.note).toBe("x");
  });
});

describe("a definition", () => {
  const on = (when) => field.string({ when });

  it("gives forms while a model below it is still to be defined, and follows that one's conditions later", async () => {
    const Box = defineModel("box", { items: hasMany(() => Late) });
    const Shelf = defineModel("shelf", { kind, boxes: hasMany(Box) });
    expect([Shelf.form().values.boxes, Box.form({ id: 1 }).values.items]).toEqual([[], []]);
    const Late = defineModel("late", { note: on({ "../../kind": "a" }) });
    expect((await post(Shelf, { "boxes.0.items.0.note": "x" })).values.boxes).toEqual([{ items: [{ note: null }] }]);
  });

  it.each([
    [() => defineModel("m", { a: on({ b: "x" }), b: on({ a: "x" }) }), "a depends on b depends on a"],
    [() => defineModel("m", { a: on({ a: "x" }) }), "circle"],
    [() => defineModel("m", { kind, a: on({ knid: "x" }) }), 'Did you mean "kind"?'],
    [
      () => defineModel("m", { sort: kind, items: hasMany(Item) }),
      'item.weight refers to another field, but m has no field "kind"',
    ],
    [() => defineModel("m", { items: hasMany(() => Item) }).form(), 'm has no field "kind"'],
    [() => defineModel("m", { n: field.integer(), a: on({ n: [2, "3"] }) }), 'whether n is "3"'],
    [() => defineModel("m", { kind, a: on({ kind: 1 }) }), "whether kind is 1"],
    [() => defineModel("m", { a: on(() => true) }), "{ otherField: value }"],
    [() => defineModel("m", { a: on({ "b.c": 1 }) }), '"../kind"'],
    [() => defineModel("m", { kind, a: field.list(on({ kind: "x" })) }), "field.list itself"],
    [() => Order.omit("kind"), 'has no field "kind"'],
    [() => Order.pick("reason"), 'has no field "urgent"'],
  ])("with a mistake is refused: %#", (define, message) => {
    expect(define).toThrow(message);
  });
});

describe("an add button's values", () => {
  const Page = defineModel("page", {
    blocks: hasMany(defineModel("block", { kind, size: field.integer(), owner: field.string({ readOnly: true }) })),
  });
  const add = (json) => post(Page, { "blocks.0.kind": "a" }, { own: { _intent: `add:blocks?${json}` } });

  it("are read as input is", async () => {
    const { values } = await add('{"kind":"b","size":"x","owner":"me","id":4}');
    expect(values.blocks[1]).toEqual({ kind: "b", size: null, owner: null });
  });

  it.each(["[]", "{", "3"])("are refused if they are %s", async (json) => {
    await expect(add(json)).rejects.toMatchObject({ status: 400 });
  });
});
