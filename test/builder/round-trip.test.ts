import fc from "fast-check";
import { formFor, html, raw } from "knockform";
import { expect, test } from "vitest";
import { afresh, HELPERS, replacing } from "./builders.js";
import { locales, Quiz, quiz, Whole, wholes } from "./models.js";
import { brokenIds, render } from "./page.js";

const changed = ({ fields, rows }) => [
  ...Object.entries(fields),
  ...Object.values(rows).flatMap((lists) => Object.values(lists).flat()),
];

test("any record that is rendered and submitted untouched is the same record, with no changes", async () => {
  const property = fc.asyncProperty(wholes, locales, async (record, locale) => {
    let form = Whole.form(record, { locale });
    // The second round renders what was posted, as a failed save does.
    for (const round of [1, 2]) {
      const page = render(form, (f) => f.inputs());
      expect(page.all("img")).toEqual([]);
      expect(page.json().record).toMatchObject(record);
      if (round === 1) expect(brokenIds(page)).toEqual([]);
      form = await Whole.parse(page.body(), { record, locale });
      expect(form.errors.toJSON()).toEqual({});
      expect(changed(form.changes)).toEqual([]);
      expect(form.values).toEqual(record);
    }
  });
  await fc.assert(property, { seed: 20, numRuns: 12, endOnFailure: true });
});

test("markup that is reused between rows and forms is exactly what a fresh rendering gives", async () => {
  const names = Whole.fields.map(({ name }) => name);
  const options = fc.constantFrom(
    ...[undefined, {}, { label: false }, { label: raw("<b>Bold</b>") }, { label: "<b>Bold</b>" }, { hint: "Hint" }],
    ...[{ value: "fixed" }, { value: undefined }, { value: null }, { inputHtml: { value: 0 } }, { error: false }],
    ...[{ pattern: /a/ }, { pattern: /b/ }, { title: Number.NaN }, { title: null }, { min: new Date(0) }],
    ...[{ as: "color" }, { as: "number" }, { as: "week" }, { as: "hidden" }, { as: "text" }, { as: "boolean" }],
    ...[{ as: "text", wrap: "hard" }, { as: "email" }, { as: "range" }],
    ...[
      { type: "number" },
      { bind: "enable: done" },
      { collection: [1, "a"] },
      { as: "radio", collection: ["+", "-"] },
    ],
  );
  const settings = fc.record({
    locale: locales,
    theme: fc.constantFrom("default", "bootstrap"),
    choices: fc.array(options, { minLength: 1, maxLength: 3 }),
    post: fc.constantFrom(undefined, { count: "x" }, { ratio: " 1 " }, { size: "z" }),
    intent: fc.constantFrom("save", "add:parts"),
    stale: fc.boolean(),
    replaced: fc.oneof(fc.constant([]), fc.subarray(HELPERS)),
  });
  const property = fc.asyncProperty(
    wholes,
    settings,
    async (record, { locale, theme, choices, post, intent, stale, replaced }) => {
      const parts = [...record.parts.map(({ id }) => ({ id })), {}, post, {}];
      const form = post
        ? await Whole.parse({ _intent: intent, whole: { _locale: locale, parts } }, { record, locale })
        : Whole.form(record, { locale });
      if (post && stale) form.conflict({ ...record, line: "theirs" });
      const markup = (builder) => {
        let calls = 0;
        const next = () => choices[calls++ % choices.length];
        const row = (p) =>
          html`${names.map((name) => p.input(name, next()))}${p.label("dot", { value: "-" })}
          ${p.removeItem(next()?.label)}${p.moveUp({ class: `n${calls % 7}` })}${p.fieldsFor("parts", row)}`;
        const block = (f) =>
          html`${f.errorSummary()}${names.map((name) => f.input(name, next()))}${f.fieldsFor("parts", row)}${f.fieldsFor("spare", row)}`;
        return String(formFor(form, { builder, theme }, block)).replace(/"_submission" value="[^"]*"/, "");
      };
      expect(markup(replacing(replaced)).split("><")).toEqual(markup(afresh(replacing(replaced))).split("><"));
    },
  );
  await fc.assert(property, { seed: 21, numRuns: 60, endOnFailure: true });
});

/** A visitor without JavaScript: each press posts the page and gets the next. */
function visit(record) {
  const show = (form) => render(form, (f) => html`${f.inputs()}${f.submit()}`);
  const visitor = {
    page: show(Quiz.form(record)),
    type(id, text) {
      visitor.page.one(`#quiz_${id}`).value = text;
    },
    async press(intent) {
      const button = intent ? visitor.page.one(`button[value="${intent}"]`) : visitor.page.one("input[type=submit]");
      const form = await Quiz.parse(visitor.page.body(button), { record });
      visitor.page = show(form);
      return form;
    },
    shown: () => visitor.page.all("input[type=text], textarea").map((control) => control.value),
  };
  return visitor;
}

test("rows are added, moved and removed at three levels without JavaScript, keeping all as typed", async () => {
  const visitor = visit(quiz);
  visitor.type("title", " Owls ");
  visitor.type("questions_attributes_0_points", "lots");
  const edited = await visitor.press("add:questions[1].choices");
  expect([edited.ok, edited.status, visitor.page.all("[aria-invalid]")]).toEqual([false, 200, []]);
  expect(visitor.page.one("[autofocus]").id).toBe("quiz_questions_attributes_1_choices_attributes_0_label");
  visitor.type("questions_attributes_1_choices_attributes_0_label", "Ostrich");
  await visitor.press("add:questions[1].choices[0].notes");
  visitor.type("questions_attributes_1_choices_attributes_0_notes_attributes_0_body", "\nTall");
  await visitor.press("up:questions[1]");
  await visitor.press("remove:questions[0].choices[0].notes[0]");
  await visitor.press("remove:cover");
  expect(visitor.shown()).toEqual([" Owls ", "Tallest?", "", "Ostrich", "\nTall", "Fastest?", "lots", "Swift"]);

  expect((await visitor.press()).errors.toJSON()).toEqual({ "questions[0].points": ["is not a number"] });
  expect(visitor.page.texts("[data-error]:not([hidden])")).toEqual(["is not a number"]);
  visitor.type("questions_attributes_0_points", "1,000");
  const saved = await visitor.press();
  expect(saved.ok).toBe(true);
  expect(saved.values).toMatchObject({
    questions: [
      { id: 11, choices: [{ label: "Ostrich", notes: [{ body: "\nTall" }] }] },
      { id: 10, points: 1000, choices: [{ id: 20, notes: [] }] },
    ],
    cover: null,
  });
});

test("a single child is removed and replaced without JavaScript", async () => {
  const visitor = visit(quiz);
  const addIsHidden = () => visitor.page.one('[value="add:cover"]').hidden;
  expect(addIsHidden()).toBe(true);
  await visitor.press("remove:cover");
  expect(addIsHidden()).toBe(false);
  await visitor.press("add:cover");
  visitor.type("cover_attributes_caption", "An owl");
  await visitor.press("add:questions");
  await visitor.press("remove:questions[2]");
  const { created, removed } = (await visitor.press()).changes.rows.cover;
  expect([created, removed]).toMatchObject([[{ fields: { caption: "An owl" } }], [{ id: 40 }]]);
});

test("any run of row edits without JavaScript does what it would do to the record itself", async () => {
  const CHILDREN = { quiz: "questions", questions: "choices", choices: "notes" };
  const TEXTS = { quiz: "title", questions: "text", choices: "label", notes: "body" };
  const flat = (row, kind) => [
    { row, kind },
    ...(row[CHILDREN[kind]] ?? []).flatMap((child) =>
      flat(child, CHILDREN[kind]).map((each) => ({ siblings: row[CHILDREN[kind]], ...each })),
    ),
  ];
  const summary = (record) => flat(record, "quiz").map(({ row, kind }) => [kind, row.id, row[TEXTS[kind]]]);
  const edits = fc.array(fc.tuple(fc.constantFrom("add", "add", "remove", "up", "down"), fc.nat()), { minLength: 6 });
  const property = fc.asyncProperty(edits, async (run) => {
    const visitor = visit(quiz);
    const wanted = structuredClone(quiz);
    for (const [step, [action, pick]] of run.entries()) {
      const rows = flat(wanted, "quiz");
      const at = pick % rows.length;
      const { row, kind, siblings } = rows[at];
      if (action === "add" ? kind === "notes" : !siblings) continue;
      const { name } = visitor.page.all("[data-bind]").filter((each) => !/points|caption/.test(each.name))[at];
      const steps = Array.from(name.matchAll(/\[(\w+)_attributes\](\[\d+\])/g), ([, list, key]) => list + key);
      await visitor.press(`${action}:${[...steps, ...(action === "add" ? [CHILDREN[kind]] : [])].join(".")}`);
      const from = siblings?.indexOf(row);
      if (action === "add") {
        row[CHILDREN[kind]] = [...(row[CHILDREN[kind]] ?? []), { [TEXTS[CHILDREN[kind]]]: ` new ${step}` }];
        visitor.page.one("[autofocus]").value = ` new ${step}`;
      } else siblings.splice(from, 1);
      if (action === "up" || action === "down")
        siblings.splice(action === "up" ? Math.max(0, from - 1) : from + 1, 0, row);
    }
    const saved = await visitor.press();
    expect(saved.ok).toBe(true);
    expect(summary(saved.values)).toEqual(summary(wanted));
  });
  await fc.assert(property, { seed: 22, numRuns: 8 });
});
