import { readFileSync } from "node:fs";
import { buttonTo, defineModel, FormBuilder, field, formFor, hasMany, html, raw, themes } from "knockform";
import { describe, expect, test } from "vitest";
import { HOSTILE, Quiz, quiz } from "./models.js";
import { attributesOf, brokenIds, open, render } from "./page.js";

const title = (f) => f.input("title");

describe("the form element", () => {
  test.each([
    [null, {}, "/quizzes", "post", []],
    [{ id: "a/b" }, {}, "/quizzes/a%2Fb?_method=PATCH", "post", ["patch"]],
    [quiz, { url: "/q?x=1#top", method: "PUT" }, "/q?x=1&_method=PUT#top", "post", ["put"]],
    [null, { url: "/search", method: "get" }, "/search", "get", []],
  ])("goes where Rails' would (%#)", (record, options, action, method, overrides) => {
    const page = render(Quiz.form(record), options, title);
    expect(attributesOf(page.form)).toMatchObject({ action, method, class: "ko-form" });
    expect(page.attrs("[name=_method]", "value")).toEqual(overrides);
  });

  test("takes attributes of its own", () => {
    const { form } = render(Quiz.form(), { html: { class: "wide", id: "q", multipart: true } }, title);
    expect([form.className, form.id, form.enctype]).toEqual(["ko-form wide", "q", "multipart/form-data"]);
  });

  test("a write posts its token, its version and a submission id of its own, and a search posts no token", () => {
    const posted = (options) =>
      new URLSearchParams(render(Quiz.form({ id: 1, lock_version: 4 }), { csrfToken: "t", ...options }, title).body());
    expect([posted().get("_csrf"), posted().get("_version")]).toEqual(["t", "4"]);
    expect(posted().get("_submission")).not.toBe(posted().get("_submission"));
    expect(["_csrf", "_submission"].map((name) => posted({ method: "get" }).has(name))).toEqual([false, false]);
  });

  test("two forms of one model share no id and no error", async () => {
    const block = (f) => [f.errorSummary(), f.inputs()];
    const failed = await Quiz.parse("quiz[title]=", { record: quiz });
    const page = open(
      html`${formFor(failed, { namespace: "a" }, block)}${formFor(Quiz.form(quiz), { namespace: "b" }, block)}`,
    );
    expect([brokenIds(page), page.attrs("[aria-invalid]", "id")]).toEqual([[], ["a_quiz_title"]]);
    expect(page.one("#b_quiz_title").name).toBe("quiz[title]");
  });

  test("has no inline script or style", async () => {
    const page = render(await Quiz.parse("quiz[title]=", { record: quiz }), (f) => [f.inputs(), f.submit()]);
    const names = page.all("*").flatMap((each) => each.getAttributeNames());
    expect([names.filter((name) => /^(on|style)/.test(name)), page.attrs("script, style", "type")]).toEqual([
      [],
      ["application/json"],
    ]);
  });
});

describe("the JSON", () => {
  test("holds declared fields only, at every depth", async () => {
    const record = { ...quiz, owner: "hush", questions: [{ id: 10, text: "Q", answer: "hush" }] };
    const form = await Quiz.omit("cover").parse("quiz[title]=New&quiz[admin]=hush", { record });
    const page = render(form, title);
    const questions = [{ id: 10, text: "Q", points: null, choices: [] }];
    expect([page.json().record, page.json().stored]).toEqual([
      { id: 1, title: "New", questions },
      { id: 1, title: "Birds", questions },
    ]);
    expect(page.root.innerHTML).not.toMatch(/hush|wren/);
  });

  test("carries declared rules with their messages, and only a mark for a function", () => {
    const Step = defineModel("step", { position: field.integer({ default: 3 }) });
    const Code = defineModel("code", {
      text: field.string({ format: /^a/i, validate: () => "hush" }),
      steps: hasMany(Step, { orderBy: "position" }),
    });
    const { description, defaults } = render(Code.form(), () => "").json();
    expect(description.models[0].fields[0].rules).toEqual([
      { name: "format", options: { with: { source: "^a", flags: "i" } } },
      { name: "server", options: {} },
    ]);
    expect(description.models[0].associations).toMatchObject([{ name: "steps", model: 1, orderBy: "position" }]);
    expect([description.messages.invalid, description.messages.too_long, defaults]).toEqual([
      "is invalid",
      undefined,
      [{}, { position: 3 }],
    ]);
  });

  test("passes on the options for the browser", () => {
    const options = { remote: true, viewmodel: "Poll", namespace: "n", warnOnLeave: true, model: '{"title":"Other"}' };
    expect(render(Quiz.form(quiz), options, title).json()).toMatchObject({
      ...{ remote: true, viewmodel: "Poll", id: "n_quiz", features: { warnOnLeave: true } },
      ...{ record: { title: "Other" }, replaced: true },
    });
  });
});

describe("themes", () => {
  test.each(Object.keys(themes))(
    "%s changes only class names, and tells the browser its error state",
    async (theme) => {
      const form = await Quiz.parse("quiz[title]=", { record: quiz });
      const block = (f) => [f.errorSummary(), f.inputs(), f.submit()];
      const outline = (page) => page.all("*").map((each) => [each.localName, each.id]);
      const page = render(form, { theme }, block);
      const { input, invalidControl, invalidWrapper, error, submit } = themes[theme];
      expect(outline(page)).toEqual(outline(render(form, block)));
      expect(page.attrs("#quiz_title, #quiz_title-error, [type=submit][name=commit]", "class")).toEqual([
        `${input} ${invalidControl}`.trim(),
        error,
        submit,
      ]);
      expect(page.json().classes).toMatchObject({ invalidControl, invalidWrapper, error });
    },
  );

  test("a theme of your own goes over the default", () => {
    const page = render(Quiz.form(), { theme: { input: "box" } }, title);
    expect(page.attrs("label, #quiz_title", "class")).toEqual(["kf-label", "box"]);
  });

  test("the stylesheet styles no class that the default theme lacks", () => {
    const css = readFileSync(new URL("../../helpers/builder/knockform.css", import.meta.url), "utf8");
    expect(Object.values(themes.default)).toEqual(expect.arrayContaining(css.match(/(?<=\.)kf-[\w-]+/g)));
  });
});

test("a subclass adds helpers and changes parts of f.input, in rows too", () => {
  class Numbered extends FormBuilder {
    starred(name) {
      return html`<p>★</p>${this.input(name)}`;
    }
    override textField(name, options) {
      return super.textField(name, { ...options, placeholder: `No. ${this.index}` });
    }
  }
  const page = render(Quiz.form(quiz), { builder: Numbered }, (f) =>
    f.fieldsFor("questions", (q) => q.starred("text")),
  );
  expect(page.attrs("p + div > input", "placeholder")).toEqual(["No. 0", "No. 1"]);
});

test("html escapes each value, joins lists and drops blanks", () => {
  expect(String(html`<p title="${'"'}">${["<", raw("<br>"), 0, null, false, undefined]}</p>`)).toBe(
    '<p title="&quot;">&lt;<br>0</p>',
  );
});

test("buttonTo is a form with one button", () => {
  const options = { method: "delete", confirm: HOSTILE, params: { back: HOSTILE }, csrfToken: "t", class: "red" };
  const page = open(buttonTo(HOSTILE, "/posts/1", options));
  expect(attributesOf(page.form)).toEqual({
    class: "button_to",
    action: "/posts/1?_method=DELETE",
    method: "post",
    "data-ko-confirm": HOSTILE,
  });
  expect(page.texts("button.red")).toEqual([HOSTILE]);
  expect(Object.fromEntries(new URLSearchParams(page.body()))).toEqual({
    _method: "delete",
    _csrf: "t",
    back: HOSTILE,
  });
});

describe("a programmer's mistake names its fix", () => {
  const form = Quiz.form(quiz);
  test.each([
    [[Quiz, title], /Model\.form\(record\)/],
    [[Promise.resolve(form), title], /Await/],
    [[undefined, title], /it\.form/],
    [[{}, title], /as: "user"/],
    [[{}, { as: "user" }], /needs a block/],
    [[form, { as: "other" }, title], /for a plain object/],
    [[form, { methd: "put" }, title], /Did you mean "method"/],
    [[form, { method: "head" }, title], /get, post, put, patch or delete/],
    [[form, { namespace: "a b" }, title], /only letters/],
    [[form, { theme: "bootstrp" }, title], /Did you mean "bootstrap"/],
    [[form, { theme: { inptu: "" } }, title], /Did you mean "input"/],
    [[form, { builder: class {} }, title], /extends FormBuilder/],
    [[form, { viewmodel: class {} }, title], /name of a class/],
    [[{}, { as: "user" }, (f) => f.input("a'b")], /cannot name a field/],
    [[{}, { as: "user" }, (f) => f.input("errors")], /reserved/],
    [[{ tags: ["a"] }, { as: "user" }, (f) => f.fieldsFor("tags", title)], /needs objects in "tags"/],
  ])("in formFor (%#): %s", (args, message) => {
    expect(() => formFor(...args)).toThrow(message);
  });

  test.each([
    [/returned nothing.*<%=/, () => undefined],
    [/cannot be async/, async () => ""],
    [/Return html`…`/, (f) => `${f.input("title")}`],
    [/Call it/, (f) => html`${f.submit}`],
    [/Add await/, () => html`${Promise.resolve("")}`],
    ...["input", "label", "error", "textField", "fieldId"].map((helper) => [
      /Did you mean "title"/,
      (f) => f[helper]("titel"),
    ]),
    [/f\.fieldsFor\("questions"/, (f) => f.input("questions")],
    [/Did you mean "questions"/, (f) => f.addItem("question")],
    [/needs a block/, (f) => f.fieldsFor("questions")],
    [/rejectIf: "allBlank"/, (f) => f.fieldsFor("questions", { spare: true }, () => "")],
    [/act on a row/, (f) => f.removeItem()],
    [/Did you mean "textarea"/, (f) => f.input("title", { as: "textare" })],
    [/has no choices/, (f) => f.select("title")],
    [/HTML attributes are the fourth/, (f) => f.select("title", [], { class: "wide" })],
    [/field\.list/, (f) => f.select("title", [], { multiple: true })],
    [/field\.password/, (f) => f.passwordField("title")],
    [/field\.file/, (f) => f.fileField("title")],
    [/no "name".*It has: id/, (f) => f.collectionSelect("title", [{ id: 1 }], "id", "name")],
    [/a promise. Add await/, (f) => f.input("title", { collection: Promise.resolve([]) })],
    [/name of an HTML attribute/, (f) => f.textField("title", { data: { 'a"b': 1 } })],
    [/method's name/, (f) => f.action("Go", "go(1)")],
    [/use f\.button/, (f) => f.submit(raw("<b>Go</b>"))],
  ])("in a block (%#): %s", (message, block) => {
    expect(() => formFor(form, block)).toThrow(message);
  });
});
