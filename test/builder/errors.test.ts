import { addTranslations, defineModel, field, hasMany, html } from "knockform";
import { describe, expect, test } from "vitest";
import { HOSTILE, Quiz, quiz } from "./models.js";
import { attributesOf, brokenIds, commentsIn, render } from "./page.js";

const Post = defineModel("post", {
  title: field.string({ presence: true, length: { minimum: 2 }, hint: "Short" }),
  token: field.string({ presence: true }),
  size: field.string({ presence: true, options: ["s", "m"], control: "radio" }),
  authorId: field.integer(),
});
const blank = () => Post.parse("post[title]=");
const entries = (page) =>
  page.all("[data-summary] li").map((item) => [item.textContent, item.querySelector("a")?.getAttribute("href")]);

describe("beside the control", () => {
  test("an invalid control names its hint and its messages", async () => {
    const page = render(await blank(), (f) => f.inputs());
    expect(attributesOf(page.one(".kf-invalid #post_title"))).toMatchObject({
      "aria-invalid": "true",
      "aria-describedby": "post_title-hint post_title-error",
    });
    expect(page.one("#post_title-error:not([hidden])").textContent).toBe(
      "can't be blank, is too short (minimum is 2 characters)",
    );
    expect(page.attrs("[type=radio]", "aria-describedby")).toEqual(["post_size-error", "post_size-error"]);
    expect([page.one("#post_authorId").hasAttribute("aria-invalid"), brokenIds(page)]).toEqual([false, []]);
  });

  test("a bare control gets its messages after it, and a group after its last choice", async () => {
    const page = render(await blank(), (f) => [
      f.textField("title"),
      f.radioButton("size", "s"),
      f.radioButton("size", "m"),
    ]);
    expect(page.attrs("#post_title + div, #post_size_m + div", "data-error")).toEqual(["title", "size"]);
    expect([brokenIds(page), commentsIn(page.form)]).toEqual([[], []]);
  });

  test("messages go only where the template puts them", async () => {
    const page = render(
      await blank(),
      (f) =>
        html`<header>${f.error("token")}</header>${f.textField("token")}${f.input("title", { error: false })}<footer>${f.error("title")}</footer>`,
    );
    expect(page.all("[data-error]").map((each) => each.parentElement.localName)).toEqual(["header", "footer"]);
  });

  test("an error on a reference shows at its id's control", () => {
    const form = Post.form();
    form.errors.add("author", "required");
    expect(render(form, (f) => f.input("authorId")).one("#post_authorId-error").textContent).toBe("must exist");
  });
});

describe("the summary", () => {
  test("is hidden while there are no errors", () => {
    const summary = render(Post.form(), (f) => f.errorSummary()).one("[data-summary]");
    expect([summary.hidden, summary.hasAttribute("autofocus"), summary.textContent]).toEqual([true, false, ""]);
  });

  test("lists errors in page order, takes the focus, and links only to controls that can take it", async () => {
    const form = await blank();
    form.errors.add("base", "Closed for today");
    const page = render(form, (f) => [
      f.errorSummary(),
      f.input("size", { disabled: ["s"] }),
      f.hiddenField("token"),
      f.textField("title", { id: "own" }),
    ]);
    expect(entries(page)).toEqual([
      ["Token can't be blank", undefined],
      ["Closed for today", undefined],
      ["Size can't be blank", "#post_size_m"],
      ["Title can't be blank", "#own"],
      ["Title is too short (minimum is 2 characters)", "#own"],
    ]);
    expect(page.texts("[data-summary][role=alert][autofocus] h2")).toEqual(["5 errors kept this from being saved"]);
  });

  test("numbers rows as they are shown, and links by their keys", async () => {
    const body = [
      "[7][text]=First",
      "[0][id]=10",
      "[0][_destroy]=1",
      "[3][text]=Second",
      "[3][choices_attributes][5][label]=",
    ].map((pair) => `quiz[questions_attributes]${pair}`);
    const form = await Quiz.parse(body.join("&"), { record: { ...quiz, questions: [quiz.questions[0]] } });
    form.errors.add("questions[7]", "Too easy");
    form.errors.add("questions", "need variety");
    const page = render(form, (f) => [f.inputs(), f.errorSummary()]);
    expect(entries(page)).toEqual([
      ["Questions need variety", undefined],
      ["Question 1: Too easy", undefined],
      ["Question 2, Choice 1: Label can't be blank", "#quiz_questions_attributes_3_choices_attributes_5_label"],
    ]);
    expect(page.attrs("[data-error]:not([hidden])", "data-error")).toEqual(["questions", "base", "label"]);
  });

  test("an error for a row that is not there marks no control of the same name", () => {
    const form = Post.form();
    form.errors.add("drafts[4].title", "taken");
    form.errors.add("weather", "is bad");
    const page = render(form, (f) => [f.errorSummary(), f.inputs()]);
    expect(entries(page)).toEqual([
      ["Title has already been taken", undefined],
      ["Weather is bad", undefined],
    ]);
    expect(page.all("[aria-invalid]")).toEqual([]);
  });

  test("a template without one still shows the errors that have no other place", async () => {
    const page = render(await blank(), (f) => [f.input("title"), f.input("token", { as: "hidden" })]);
    expect(page.texts("[data-summary=rest] li")).toEqual(["Token can't be blank", "Size can't be blank"]);
  });
});

test("labels, hints, choices, messages and buttons follow the locale", async () => {
  addTranslations({
    nl: {
      activerecord: { models: { post: "Bericht" }, attributes: { post: { size: "Maat" } } },
      helpers: {
        hint: { post: { size: "Kies" } },
        options: { post: { size: { s: "Klein" } } },
        submit: { create: "%{model} maken" },
      },
      errors: { messages: { blank: "is leeg" } },
    },
  });
  const page = render(await blank(), { locale: "nl" }, (f) => [f.input("size"), f.submit()]);
  expect(page.texts("legend, label, .kf-hint, .kf-error")).toEqual(["Maat", "Klein", "m", "Kies", "is leeg"]);
  expect([page.one("[type=submit]").value, page.json().errors.size]).toEqual(["Bericht maken", ["is leeg"]]);
});

test("after a conflict, what is stored now is shown once beside each field that differs", async () => {
  const Tag = defineModel("tag", { name: field.string() });
  const Page = defineModel("page", {
    title: field.string(),
    body: field.text(),
    live: field.boolean(),
    tags: hasMany(Tag),
  });
  const record = { id: 1, lock_version: 2, title: "Theirs", body: "Same", live: true, tags: [] };
  const body =
    "_version=1&page[title]=Mine&page[body]=Same&page[live]=0&page[tags_attributes][0][id]=5&page[tags_attributes][0][name]=x";
  const page = render(await Page.parse(body, { record }), (f) => [f.inputs(), f.textField("title", { id: "again" })]);
  expect(page.all("[data-stored]").map((note) => [note.parentElement.dataset.field, note.textContent])).toEqual([
    ["title", "Now stored: Theirs"],
    ["live", "Now stored: Yes"],
    ["name", "Tag was removed by someone else"],
  ]);
  expect([page.one("#page_title").value, page.one("[name=_version]").value]).toEqual(["Mine", "2"]);
  expect(page.json()).toMatchObject({ stale: true, record: { title: "Mine" }, stored: { title: "Theirs" } });
});

test("text stays text in values, labels, hints, options, messages, buttons and the JSON", async () => {
  const words = { label: HOSTILE, hint: HOSTILE };
  const options = [[HOSTILE, [[HOSTILE, HOSTILE]]]];
  const fields = {
    line: field.string({ ...words, default: HOSTILE }),
    text: field.text(words),
    number: field.integer(words),
    select: field.string({ ...words, options }),
    radio: field.string({ ...words, options, control: "radio" }),
  };
  const Row = defineModel("row", fields, { label: HOSTILE });
  const Sheet = defineModel("sheet", { ...fields, rows: hasMany(Row, words) }, { label: HOSTILE });
  const values = Object.fromEntries(Object.keys(fields).map((name) => [name, HOSTILE]));
  const form = await Sheet.parse({ sheet: { ...values, rows: [values, { ...values, number: 1 }] } });
  form.errors.add("rows[0].line", HOSTILE);
  const attributes = { title: HOSTILE, data: { note: HOSTILE } };
  const page = render(form, { url: HOSTILE, csrfToken: HOSTILE, html: attributes }, (f) => [
    ...[f.errorSummary(), f.inputs(), f.label("line", HOSTILE, attributes), f.submit(), f.button(HOSTILE)],
    ...[f.action(HOSTILE, "go"), HOSTILE],
  ]);
  expect([page.all("img"), page.one("template").content.querySelector("img"), brokenIds(page)]).toEqual([[], null, []]);
  const shown = page.all("textarea, select, [type=radio]:checked, [id$=_line]").map((control) => control.value);
  expect(shown).toEqual(Array(12).fill(HOSTILE));
  expect(new Set(page.texts("label, legend, .kf-hint, optgroup, #sheet_rows_attributes_0_line-error"))).toEqual(
    new Set([HOSTILE]),
  );
  expect(page.json()).toMatchObject({ record: { text: HOSTILE, _raw: { number: HOSTILE } }, csrfToken: HOSTILE });
  expect(page.attrs("[data-bind]", "data-bind").join()).toMatch(/^[\w:, ]+$/);
});
