import { defineModel, field, hasMany } from "knockform";
import { describe, expect, test } from "vitest";
import { servedPage } from "../support/jsdom-page.js";
import { startSite } from "../support/site.js";
import { lunch, Question, Survey, unsaved } from "./models.js";

/** A remote form on a real resource. It edits a stored survey unless `record` is null. */
async function open({ model = Survey, record = unsaved(lunch()), ...settings } = {}) {
  const site = await startSite();
  const surveys = await site.resource(model, { options: { remote: true }, ...settings });
  if (record) await surveys.create(record);
  const page = await servedPage(site.url(record ? "/surveys/1/edit" : "/surveys/new"));
  const { vm, window } = page;
  const send = window.fetch;
  /** Puts `handle(send)` in the way of the next request. */
  const intercept = (handle) => {
    window.fetch = (...request) => {
      window.fetch = send;
      return handle(() => send(...request));
    };
  };
  return {
    ...page,
    vm,
    site,
    surveys,
    stored: async () => model.form(await surveys.find()).values,
    texts: async () => (await surveys.find()).questions.map(({ text }) => text).join(" "),
    /** Runs `edit` after the server has answered the next request, and before the page hears of it. */
    during: (edit) => intercept((go) => go().finally(edit)),
    loseReply: () => intercept((go) => go().then(() => Promise.reject(new TypeError("Failed to fetch")))),
    goOffline: () => intercept(() => Promise.reject(new TypeError("Failed to fetch"))),
    answer: (status, body) => site.before.use((_req, res) => res.status(status).send(body)),
  };
}

/** Saves, and expects the page and the database to hold the same. */
async function saveAll({ vm, stored }) {
  expect([await vm.save(), vm.$form.messages(), vm.$form.dirty()]).toEqual([true, [], false]);
  expect(vm.$form.toJSON()).toEqual(await stored());
}

test("a create adopts the ids at every depth, and the next save updates", async () => {
  const page = await open({ record: null });
  const { vm } = page;
  vm.title("Tea");
  vm.cover({ caption: "Pot" });
  vm.questions.push({ text: "A", choices: [{ label: "x" }, { label: "x" }] }, { text: "B" });
  await saveAll(page);
  vm.questions.reverse();
  vm.questions()[1].choices.shift();
  vm.cover({ caption: "Cup" });
  await saveAll(page);
  expect([await page.surveys.count(), await page.texts(), vm.$form.canUndo()]).toEqual([1, "B A", false]);
});

test("an invalid form is not sent", async () => {
  const { vm, site } = await open();
  vm.questions.add();
  expect([await vm.save(), site.requests.length]).toEqual([false, 0]);
  expect(vm.$form.messages()).toEqual(["Question 4: Text can't be blank"]);
});

test("a server error lands on its row, though rows moved meanwhile, and does not block sending again", async () => {
  const picky = Question.extend({ text: field.string({ validate: (text) => text !== "C" || "is taken" }) });
  const page = await open({
    model: Survey.extend({ questions: hasMany(picky, { orderBy: "position" }) }),
    record: { title: "Lunch", questions: [{ text: "A" }] },
  });
  const { vm, site } = page;
  vm.questions.push({ text: "B" }, { text: "C" });
  page.during(() => vm.questions.reverse());
  expect([await vm.save(), vm.$form.messages()]).toEqual([false, ["Question 1: Text is taken"]]);
  page.during(() => vm.questions()[0].text("D"));
  expect([await vm.save(), vm.$form.messages(), site.requests.length]).toEqual([false, [], 2]);
  await saveAll(page);
});

describe("during a save", () => {
  test.each([
    ["typing", (vm) => vm.questions()[3].text("d"), "B C A d"],
    ["typing back what was stored", (vm) => vm.title("Lunch"), "B C A D"],
    ["adding a row", (vm) => vm.questions.unshift({ text: "E" }), "E B C A D"],
    ["removing the row that is being created", (vm) => vm.questions.pop(), "B C A"],
    ["moving rows", (vm) => vm.questions.reverse(), "D A C B"],
    ["undoing a removal that is being saved", (vm) => vm.$form.undo(), "B C A D"],
    ["clearing a hasOne", (vm) => vm.cover(null), "B C A D"],
  ])("%s is kept for the next one", async (_, edit, texts) => {
    const page = await open();
    const { vm } = page;
    const withoutIds = () => unsaved(vm.$form.toJSON());
    let typed;
    vm.title("Tea");
    vm.questions()[0].choices.pop();
    vm.questions.push(vm.questions()[0], { text: "D", choices: [{ label: "x" }] });
    page.during(() => {
      edit(vm);
      typed = withoutIds();
    });
    expect([await vm.save(), vm.$form.dirty(), withoutIds()]).toEqual([true, true, typed]);
    await saveAll(page);
    expect([await page.texts(), withoutIds()]).toEqual([texts, typed]);
  });

  test("a second save sends nothing unless something has changed", async () => {
    const { vm, site } = await open();
    vm.title("Tea");
    expect([await Promise.all([vm.save(), vm.save()]), site.requests.length]).toEqual([[true, true], 1]);
  });

  test("further saves wait, and go as one", async () => {
    const page = await open({ record: null });
    const { vm, site } = page;
    const saves = ["a", "b", "c"].map((title) => vm.title(title).save());
    expect([vm.$form.saving(), await Promise.all(saves), vm.$form.saving()]).toEqual([true, [true, true, true], false]);
    expect([site.requests.length, await page.surveys.count(), (await page.stored()).title]).toEqual([2, 1, "c"]);
  });

  test("a correction is sent once the save before it has failed", async () => {
    const { vm } = await open();
    expect(await Promise.all([vm.title("").save(), vm.title("Tea").save()])).toEqual([false, true]);
  });
});

describe.each([
  ["a create", null],
  ["an update", { title: "Lunch" }],
])("when %s gets no answer", (_, record) => {
  test.each([
    ["loseReply", "A"],
    ["loseReply", "a"],
    ["goOffline", "a"],
  ])("by %s, saving again with %j stores each row once", async (mishap, text) => {
    const page = await open({ record });
    const { vm } = page;
    vm.title("Tea");
    vm.questions.push({ text: "A" });
    page[mishap]();
    expect([await vm.save(), vm.$form.saving(), vm.$form.messages().length]).toEqual([false, false, 1]);
    vm.title(`Tea${text === "a" ? "!" : ""}`);
    vm.questions()[0].text(text);
    await saveAll(page);
    expect([await page.surveys.count(), await page.texts()]).toEqual([1, text]);
  });
});

describe("a stale save", () => {
  test("combines changes to different things, and is saved by the next", async () => {
    const page = await open();
    const { vm, surveys } = page;
    await surveys.update(1, { notes: "Theirs", questions: [{ id: 2, _destroy: true }, { text: "T" }] });
    vm.title("Mine");
    expect(await Promise.all([vm.save(), vm.save()])).toEqual([false, false]);
    expect([vm.$form.clashes().length, vm.$form.messages().length, page.shown("notes")]).toEqual([0, 1, ["Theirs"]]);
    await saveAll(page);
    expect([await page.texts(), vm.title()]).toEqual(["A C T", "Mine"]);
  });

  test("waits for a clash to be settled", async () => {
    const page = await open();
    const { vm, surveys, site } = page;
    await surveys.update(1, { title: "Theirs", questions: [{ id: 1, _destroy: true }] });
    vm.title("Mine");
    vm.questions()[0].text("a");
    expect([await vm.save(), await vm.save(), site.requests.length]).toEqual([false, false, 1]);
    for (const clash of [...vm.$form.clashes()]) clash.keepYours();
    await saveAll(page);
    expect([await page.texts(), vm.title(), vm.questions()[0].choices().length]).toEqual(["a B C", "Mine", 2]);
  });
});

describe("another server's reply", () => {
  test.each([
    [422, { title: ["is taken"], "questions[1].text": ["is odd"] }, ["Title is taken", "Question 2: Text is odd"]],
    [422, { errors: ["No", "Never"] }, ["No", "Never"]],
    [200, { errors: { title: "is taken" } }, ["Title is taken"]],
    [422, { status: 422, error: "Unprocessable Entity" }, [expect.stringContaining("error 422")]],
    [422, { errors: { title: [] } }, [expect.stringContaining("error 422")]],
    [500, "<h1>Oops</h1>", [expect.stringContaining("error 500")]],
    [200, "<h1>Log in</h1>", [expect.stringMatching(/sign/i)]],
    [401, { errors: { base: ["Unauthorized"] } }, [expect.stringMatching(/sign/i)]],
  ])("%i %j is no save, and keeps the input", async (status, body, messages) => {
    const { vm, answer } = await open();
    answer(status, body);
    vm.title("Tea");
    expect([await vm.save(), vm.$form.messages()]).toEqual([false, messages]);
    expect([vm.title(), vm.$form.dirty(), vm.$form.saving()]).toEqual(["Tea", true, false]);
  });

  test.each([{ title: null }, { id: 9, title: "Other" }])(
    "that redirects to the record %j is no save",
    async (record) => {
      const { vm, site } = await open();
      site.before.get("/elsewhere", (_req, res) => res.json({ record }));
      site.before.use((_req, res) => res.redirect(303, "/elsewhere"));
      vm.title("Tea");
      expect([await vm.save(), vm.title(), vm.id()]).toEqual([false, "Tea", 1]);
    },
  );

  test("that is the bare record gives new rows their ids, also one that was typed in meanwhile", async () => {
    const { vm, answer, during } = await open({ record: null });
    answer(201, { id: 7, title: "TEA", questions: [{ id: 8, text: "A", choices: [] }] });
    vm.title("Tea").questions.push({ text: "A" });
    during(() => vm.questions()[0].text("a"));
    expect(await vm.save()).toBe(true);
    expect(vm.$form.toJSON()).toMatchObject({ id: 7, title: "TEA", questions: [{ id: 8, text: "a" }] });
  });
});

test("a before-save listener may fill in a field, or cancel", async () => {
  const page = await open();
  const { vm, site } = page;
  const cancel = vm.$form.on("before-save", () => false);
  expect([await vm.save(), site.requests.length]).toEqual([false, 0]);
  cancel.dispose();
  vm.$form.on("before-save", () => vm.notes("Late"));
  await saveAll(page);
  expect(vm.notes()).toBe("Late");
});

test("a saved password is forgotten, and a rule for updates does not show at once", async () => {
  const model = defineModel("survey", {
    pin: field.password({ virtual: true, presence: { on: "update" } }),
    title: field.string(),
  });
  const { vm, type, shown } = await open({ model, record: null });
  type("pin", "1234");
  expect([await vm.save(), vm.pin(), shown("pin"), vm.$form.messages()]).toEqual([true, null, [""], []]);
  expect([await vm.save(), vm.$form.messages()]).toEqual([false, ["Pin can't be blank"]]);
});
