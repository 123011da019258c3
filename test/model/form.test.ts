import { defineModel, field } from "knockform";
import { describe, expect, test } from "vitest";
import { BLANK, body, post, Quiz, storedQuiz, texts } from "./support.js";

const update = (fields, own, options) => post(Quiz, fields, { record: storedQuiz(), own, ...options });

test("a form that was not submitted is not ok and has no errors", () => {
  expect(Quiz.form()).toMatchObject({
    ok: false,
    status: 200,
    intent: undefined,
    persisted: false,
    errors: { size: 0 },
  });
  expect(Quiz.form().values).toEqual({ title: null, questions: [], cover: null });
  expect(Quiz.form(storedQuiz())).toMatchObject({ persisted: true, version: "3" });
});

describe("errors", () => {
  test("are data with a code and parameters", async () => {
    const Post = defineModel("post", { title: field.string({ label: "Headline", length: { minimum: 3 } }) });
    const form = await post(Post, { title: "a" });
    const message = "is too short (minimum is 3 characters)";
    expect([...form.errors]).toEqual([{ path: "title", code: "too_short", params: { count: 3, value: "a" }, message }]);
    expect(form.errors.fullMessages()).toEqual([`Headline ${message}`]);
    expect(form.status).toBe(422);
  });

  test("name rows by their place on the page, not by their key", async () => {
    const form = await post(Quiz, {
      title: "T",
      "questions.8.text": "A",
      "questions.2.text": "B",
      "questions.2.choices.5.label": "",
      "cover.caption": "",
    });
    expect(form.errors.fullMessages()).toEqual([
      "Question 2, Choice 1: Label can't be blank",
      "Cover: Caption can't be blank",
    ]);
  });

  test("adding one makes the form not ok", async () => {
    const form = await update({ title: "T" });
    expect(form.ok).toBe(true);
    form.errors.add("title", "taken");
    form.errors.add("title", "taken");
    form.errors.add(`${form.pathOf(form.values.questions[1])}.text`, "is over %{count}", { count: 3 });
    form.errors.add("questions[2]", "Was answered already");
    form.errors.add("base", "Closed");
    form.errors.add("author");
    expect([form.ok, form.status]).toEqual([false, 422]);
    expect(Object.keys(form.errors.toJSON())).toEqual(["title", "questions[1].text", "questions[2]", "base", "author"]);
    expect(form.errors.fullMessages()).toEqual([
      "Title has already been taken",
      "Question 2: Text is over 3",
      "Question 3: Was answered already",
      "Closed",
      "Author is invalid",
    ]);
  });

  test.each([
    ["questions", "questions.0", "11"],
    ["cover", "cover", "31"],
  ])("refusing a removal from %s brings the row back", async (name, row, id) => {
    const form = await update({ [`${row}.id`]: id, [`${row}._destroy`]: "1" });
    form.errors.add(form.changes.rows[name].removed[0].path, "in_use");
    expect(form.values).toEqual(Quiz.form(storedQuiz()).values);
    expect(form.changes.rows[name].removed).toEqual([]);
  });

  test("refusing to replace a child turns what was typed into its update", async () => {
    const form = await update({ "cover._new": "1", "cover.caption": "Evening" });
    form.errors.add(form.changes.rows.cover.removed[0].path, "in_use");
    expect(form.values.cover).toEqual({ id: 31, caption: "Evening" });
    expect(form.changes.rows.cover).toMatchObject({ created: [], removed: [], updated: [{ id: 31 }] });
  });

  test("a failure has its own status", async () => {
    const form = await update({ title: "T" });
    form.fail(503, "Try later");
    expect([form.ok, form.status, form.errors.toJSON()]).toEqual([false, 503, { base: ["Try later"] }]);
  });
});

describe("a check-only request", () => {
  const check = (title) => new URLSearchParams({ _intent: "check", _check: body(Quiz, { title }) });

  test("runs the rules and is never ok", async () => {
    expect(await Quiz.parse(check("T"))).toMatchObject({
      ok: false,
      intent: "check",
      status: 200,
      errors: { size: 0 },
    });
    const form = await Quiz.parse(check(""));
    expect([form.status, form.errors.toJSON()]).toEqual([200, { title: BLANK }]);
  });

  test("may be JSON", async () => {
    expect((await Quiz.parse({ _intent: "check", _check: { quiz: {} } })).errors.toJSON()).toEqual({ title: BLANK });
  });
});

describe("versions", () => {
  test("the current version, or none, saves", async () => {
    expect((await update({ title: "T" }, { _version: "3" })).ok).toBe(true);
    expect((await update({ title: "T" })).ok).toBe(true);
  });

  test("an old one is a conflict that keeps what was typed, and comes before an unknown id", async () => {
    const form = await update({ title: "Mine", "questions.3.id": "14", "questions.3.text": "Gone" }, { _version: "2" });
    expect([form.status, form.version, form.values.title]).toEqual([409, "3", "Mine"]);
    expect([...form.errors].map(({ code }) => code)).toEqual(["stale"]);
    expect(texts(form)).toContain("Gone");
  });

  test("a row edit keeps the page's version, so that the save still conflicts", async () => {
    expect(await update({ title: "T" }, { _version: "2", _intent: "add:questions" })).toMatchObject({
      status: 200,
      version: "2",
    });
  });

  test("a conflict that the store finds reads the input against the newer record", async () => {
    const form = await update({ title: "Mine" }, { _version: "3" });
    const current = { ...storedQuiz(), lock_version: 4, questions: [] };
    form.conflict(current);
    expect(form).toMatchObject({
      ok: false,
      status: 409,
      version: "4",
      record: current,
      values: { title: "Mine", questions: [] },
    });
  });

  test("a record that was deleted says so", async () => {
    const form = await update({ title: "Mine" });
    form.conflict(null);
    expect([form.status, [...form.errors][0].code, form.values.title]).toEqual([409, "deleted", "Mine"]);
  });

  test("a timestamp can be the version", () => {
    const form = Quiz.extend({}, { version: "updatedAt" }).form({ id: 1, updatedAt: new Date(0) });
    expect(form.version).toBe("1970-01-01T00:00:00.000Z");
  });
});

describe("a submission", () => {
  const digest = async (title, _submission) => (await update({ title }, { _submission })).submission();

  test("is the same when sent twice, and differs by page and by content", async () => {
    const first = await digest("A", "page");
    expect(await digest("A", "page")).toBe(first);
    expect(new Set([first, await digest("B", "page"), await digest("A", "other")]).size).toBe(3);
    expect(await digest("A", "")).toBeUndefined();
  });

  test("differs by the bytes of an upload", async () => {
    const Doc = defineModel("doc", { file: field.file() });
    const of = async (text) =>
      (await Doc.parse({ _submission: "s", doc: { file: new File([text], "a") } })).submission();
    expect(await of("1")).toBe(await of("1"));
    expect(await of("1")).not.toBe(await of("2"));
  });

  test("that was saved already does not conflict with itself", async () => {
    const own = { _version: "2", _submission: "page" };
    const saved = await (await update({ title: "A" }, own)).submission();
    const store = { hasSaved: async (submission) => submission === saved };
    expect(await update({ title: "A" }, own, { store })).toMatchObject({ ok: true, status: 200 });
    expect(await update({ title: "B" }, own, { store })).toMatchObject({ ok: false, status: 409 });
  });
});
