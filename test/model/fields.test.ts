import { defineModel, field, hasMany } from "knockform";
import { describe, expect, test } from "vitest";
import { BLANK, errorsOf, post, required, single, typed } from "./support.js";

const holding = (value) => ({ record: { id: 1, value } });
const NOT_OFFERED = { error: "is not included in the list" };

describe("what a visitor may change", () => {
  test("undeclared fields are neither read nor shown", async () => {
    const form = await post(
      single(required),
      { value: "b", admin: "1", id: "9" },
      { record: { id: 1, value: "a", hash: "x" } },
    );
    expect(form.values).toEqual({ id: 1, value: "b" });
    expect(form.changes.fields).toEqual({ value: "b" });
  });

  test.each([
    [{ readOnly: true, default: "d" }, undefined, "d"],
    [{ readOnly: true }, holding("old"), "old"],
    [{ createOnly: true }, undefined, "new"],
    [{ createOnly: true }, holding(null), null],
    [{ setOnce: true }, holding(""), "new"],
    [{ setOnce: true }, holding("old"), "old"],
    [{ readOnly: true, presence: true }, holding(""), ""],
  ])("with %j and %j, posting gives %j", async (settings, options, value) => {
    expect(await typed(field.string(settings), "new", options)).toBe(value);
  });

  test("a list that is set once is open while it is empty", async () => {
    const tags = field.list(field.string(), { setOnce: true });
    expect(await typed(tags, ["b"], holding([]))).toEqual(["b"]);
    expect(await typed(tags, ["b"], holding(["a"]))).toEqual(["a"]);
  });

  test("a virtual field is a value but no change", async () => {
    const form = await post(single(field.string({ virtual: true })), { value: "a" });
    expect([form.values, form.changes.fields]).toEqual([{ value: "a" }, {}]);
  });
});

describe("defaults", () => {
  const Post = defineModel("post", {
    state: field.string({ default: "draft" }),
    author: field.string({ default: ({ user }) => user }),
    tags: field.list(field.string(), { default: ["new"] }),
  });
  const context = { user: "jo" };

  test("fill a new record, from the context too", async () => {
    expect(Post.form(null, { context }).values).toEqual({ state: "draft", author: "jo", tags: ["new"] });
    expect(Post.form({ state: "live" }).values.state).toBe("live");
    expect((await post(Post, { state: "" }, { context })).changes.fields).toEqual({
      state: "",
      author: "jo",
      tags: ["new"],
    });
  });

  test("leave a stored record alone", () => {
    expect(Post.form({ id: 1 }, { context }).values).toEqual({ id: 1, state: null, author: null, tags: [] });
  });

  test("are not shared between forms", () => {
    Post.form().values.tags.push("changed");
    expect(Post.form().values.tags).toEqual(["new"]);
  });
});

describe("options", () => {
  test.each([
    [[1, 2]],
    [
      [
        ["One", 1],
        ["Two", 2],
        ["Three", 3, { disabled: true }],
      ],
    ],
    [[{ label: "Two", value: "2" }]],
    [{ Small: [["Two", 2]] }],
    [({ ids }) => ids],
  ])("%j accepts what it offers and nothing else", async (options) => {
    const context = { ids: [2] };
    expect(await typed(field.integer({ options }), "2", { context })).toBe(2);
    expect(await typed(field.integer({ options }), "", { context })).toBe(null);
    expect(await typed(field.integer({ options }), "3", { context })).toEqual(NOT_OFFERED);
  });

  test("a stored value stays valid after it is no longer offered", async () => {
    const ids = field.list(field.integer(), { options: [1] });
    expect(await typed(ids, ["1", "7", "1"], holding([7]))).toEqual([1, 7]);
    expect(await typed(ids, ["8"], holding([7]))).toEqual(NOT_OFFERED);
  });

  test("a list is worked out once however many rows use it", async () => {
    let calls = 0;
    const Order = defineModel("order", { lines: hasMany(single(field.integer({ options: () => [++calls] }))) });
    expect(await errorsOf(Order, { "lines.0.value": "1", "lines.1.value": "1" })).toEqual({});
  });

  test("an async function that gives no list says so", async () => {
    await expect(typed(field.integer({ options: async () => 1 }), "1")).rejects.toThrow("must be a list");
  });
});

describe("passwords", () => {
  const password = field.password({ presence: true, length: { minimum: 4 }, confirmation: true });
  const User = defineModel("user", { password });
  const record = { id: 1, password: "stored hash" };
  const blank = { password: "", password_confirmation: "" };

  test("are required on a new record", async () => {
    expect((await errorsOf(User, blank)).password).toContain("can't be blank");
  });

  test("blank on a stored record means unchanged", async () => {
    const Declared = User.extend({ password_confirmation: field.password({ presence: true }) });
    for (const model of [User, Declared]) {
      const form = await post(model, blank, { record });
      expect([form.ok, form.values, form.changes.fields]).toEqual([true, { id: 1 }, {}]);
      expect(model.form(record).values).toEqual({ id: 1 });
    }
  });

  test("a new one must be confirmed", async () => {
    expect(await errorsOf(User, { ...blank, password: "abcd" }, { record })).toEqual({
      password_confirmation: ["doesn't match Password"],
    });
    const form = await post(User, { password: " abc", password_confirmation: " abc" }, { record });
    expect(form.changes.fields).toEqual({ password: " abc" });
  });

  test("one that an update asks for cannot be left out", async () => {
    const Guarded = defineModel("user", { current: field.password({ virtual: true, presence: { on: "update" } }) });
    expect(await errorsOf(Guarded, { current: "" }, { record })).toEqual({ current: BLANK });
    expect(await errorsOf(Guarded, { other: "" }, { record })).toEqual({ current: BLANK });
  });

  test("no error repeats one", async () => {
    const Change = defineModel("user", {
      old: field.password({ length: { minimum: 20, message: "%{value} is short" } }),
      fresh: field.password({ comparison: { otherThan: "old" } }),
    });
    const { errors } = await post(Change, { old: "hunter2", fresh: "hunter2" });
    expect(errors.toJSON().fresh).toEqual(["must be other than Old"]);
    expect(JSON.stringify([...errors])).not.toContain("hunter2");
  });
});

describe("files", () => {
  const pdf = new File(["12345"], "Plan.PDF", { type: "application/pdf" });
  const kept = { name: "a.png", type: "image/png", size: 3, url: "/a" };
  const nothing = new File([], "");

  function upload(definition, entries, options) {
    const data = new FormData();
    for (const [name, value] of entries) data.append(`record${name}`, value);
    return single(definition).parse(data, options);
  }

  test("an upload is the File itself", async () => {
    const form = await upload(field.file({ presence: true }), [["[value]", pdf]], holding(kept));
    expect(await form.changes.fields.value.text()).toBe("12345");
  });

  test("an upload replaces a stored file that has no URL", async () => {
    const form = await upload(field.file(), [["[value]", pdf]], holding({ name: "a.png" }));
    expect(form.values.value).toBe(pdf);
  });

  test("nothing chosen is blank on a new record, and unchanged on a stored one", async () => {
    const file = field.file({ presence: true });
    expect((await upload(file, [["[value]", nothing]])).errors.toJSON()).toEqual({ value: BLANK });
    const forms = [
      await upload(file, [["[value]", nothing]], holding(kept)),
      await single(file).parse({ record: { value: nothing } }, holding(kept)),
      await single(file).parse({ record: { value: kept } }, holding(kept)),
    ];
    for (const form of forms) expect([form.ok, form.values]).toEqual([true, { id: 1 }]);
  });

  test("removal is explicit", async () => {
    expect((await upload(field.file(), [["[_remove][value][]", "/a"]], holding(kept))).changes.fields).toEqual({
      value: null,
    });
    expect((await single(field.file()).parse({ record: { value: null } }, holding(kept))).changes.fields).toEqual({
      value: null,
    });
  });

  test("uploads join the files that a list keeps", async () => {
    const other = { ...kept, url: "/b" };
    const entries = [
      ["[value][]", ""],
      ["[value][]", pdf],
      ["[_remove][value][]", "/a"],
    ];
    const form = await upload(field.list(field.file()), entries, holding([kept, { ...other, path: "/secret" }]));
    expect(form.values.value).toEqual([other, pdf]);
  });

  test("text or a made-up stored file is no upload", async () => {
    expect(await typed(field.file(), "Plan.PDF")).toEqual({ error: "must be an uploaded file" });
    expect((await single(field.file()).parse({ record: { value: kept } })).errors.toJSON()).toEqual({
      value: ["is invalid"],
    });
  });

  test.each([
    [{ size: 5, accept: ".pdf" }, undefined],
    [{ accept: "image/png, application/*" }, undefined],
    [{ size: 4 }, ["is too large (maximum is 4 bytes)"]],
    [{ size: { minimum: 2048 } }, ["is too small (minimum is 2 kB)"]],
    [{ accept: ["image/*", ".txt"] }, ["must be a file of type image/*, .txt"]],
  ])("%j gives %j", async (rules, messages) => {
    expect((await upload(field.file(rules), [["[value]", pdf]])).errors.toJSON().value).toEqual(messages);
    expect((await upload(field.list(field.file(), rules), [["[value][]", pdf]])).errors.toJSON().value).toEqual(
      messages,
    );
  });
});
