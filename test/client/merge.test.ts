import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { restore } from "../../helpers/client/core/merging/restore.js";
import { takeSnapshot } from "../../helpers/client/core/merging/snapshot.js";
import { lunch, runs, Survey, stateOf } from "./models.js";

const open = (record = lunch()) => stateOf(Survey.form(record));
const row = (vm, id) => vm.questions().find((each) => each.id() === id);

/** Edits that either side can make. Each side's text is its own, so the same edit on both sides differs. */
const EDITS = {
  nothing: () => {},
  title: (vm, text) => vm.title(text),
  "same title": (vm) => vm.title("Tea"),
  notes: (vm, text) => vm.notes(text),
  "edit A": (vm, text) => row(vm, 11).text(text),
  "bad points in A": (vm) => row(vm, 11).points("many"),
  "points in A": (vm) => row(vm, 11).points(7),
  "edit B": (vm, text) => row(vm, 12).text(text),
  "edit A's choice": (vm, text) => row(vm, 11).choices()[0].label(text),
  "remove A's choice": (vm) => row(vm, 11).choices.shift(),
  "add to A": (vm, text) => row(vm, 11).choices.push({ label: text }),
  "remove A": (vm) => row(vm, 11).$form.remove(),
  "edit and remove A": (vm, text) => row(vm, 11).text(text).$form.remove(),
  "remove B": (vm) => row(vm, 12).$form.remove(),
  add: (vm, text) => vm.questions.push({ text }),
  "add first": (vm, text) => vm.questions.unshift({ text }),
  "add same": (vm) => vm.questions.push({ text: "D" }),
  reverse: (vm) => vm.questions.reverse(),
  "A down": (vm) => row(vm, 11).$form.moveDown(),
  "edit cover": (vm, text) => vm.cover().caption(text),
  "remove cover": (vm) => vm.cover(null),
  "replace cover": (vm, text) => vm.cover({ caption: text }),
};

/** What the server would hold after these edits: every row has an id. */
function savedAfter(edit) {
  const { vm } = open();
  let id = 100;
  edit(vm);
  const withIds = (_, value) => (value?.constructor === Object ? { id: id++, ...value } : value);
  return JSON.parse(JSON.stringify(vm.$form.toJSON(), withIds));
}

/** `+` marks a row that a save would create. */
function outline(vm) {
  const { title, notes, questions, cover } = vm.$form.toJSON();
  const mark = ({ id }, text) => (id ? text : `+${text}`);
  const choices = (list) => (list.length ? `(${list.map((each) => mark(each, each.label))})` : "");
  const rows = questions.map((each) => mark(each, each.text) + choices(each.choices));
  return [title, notes, ...rows, cover ? mark(cover, cover.caption) : "-"].join(" ");
}

async function merged(mine, theirs) {
  const { vm } = open();
  EDITS[mine](vm, "m");
  await vm.$form.merge(savedAfter((other) => EDITS[theirs](other, "t")));
  return vm;
}

test.each([
  ["title", "notes", "m t A(Here,There) B C Soup"],
  ["same title", "same title", "Tea Friday A(Here,There) B C Soup"],
  ["edit A", "edit A's choice", "Lunch Friday m(t,There) B C Soup"],
  ["edit A", "points in A", "Lunch Friday m(Here,There) B C Soup"],
  ["edit A", "remove B", "Lunch Friday m(Here,There) C Soup"],
  ["remove A", "edit B", "Lunch Friday t C Soup"],
  ["remove A", "remove A", "Lunch Friday B C Soup"],
  ["remove A", "reverse", "Lunch Friday C B Soup"],
  ["A down", "remove A", "Lunch Friday B C Soup"],
  ["add", "add", "Lunch Friday A(Here,There) B C +m t Soup"],
  ["add same", "add same", "Lunch Friday A(Here,There) B C D Soup"],
  ["add first", "reverse", "Lunch Friday +m C B A(Here,There) Soup"],
  ["reverse", "add first", "Lunch Friday t C B A(Here,There) Soup"],
  ["reverse", "reverse", "Lunch Friday C B A(Here,There) Soup"],
  ["edit A", "reverse", "Lunch Friday C B m(Here,There) Soup"],
  ["add to A", "remove A's choice", "Lunch Friday A(There,+m) B C Soup"],
  ["nothing", "replace cover", "Lunch Friday A(Here,There) B C t"],
  ["nothing", "remove cover", "Lunch Friday A(Here,There) B C -"],
  ["remove cover", "replace cover", "Lunch Friday A(Here,There) B C t"],
  ["replace cover", "remove cover", "Lunch Friday A(Here,There) B C +m"],
])("our %j and their %j combine", async (mine, theirs, wanted) => {
  const vm = await merged(mine, theirs);
  expect([outline(vm), vm.$form.clashes()]).toEqual([wanted, []]);
});

describe.each([
  ["title", "title", "m Friday A(Here,There) B C Soup"],
  ["edit A's choice", "edit A's choice", "Lunch Friday A(m,There) B C Soup"],
  ["bad points in A", "points in A", "Lunch Friday A(Here,There) B C Soup"],
  ["edit A", "remove A", "Lunch Friday +m(+Here,+There) B C Soup"],
  ["add to A", "remove A", "Lunch Friday +A(+Here,+There,+m) B C Soup"],
  ["edit A's choice", "remove A's choice", "Lunch Friday A(+m,There) B C Soup"],
  ["remove A", "edit A", "Lunch Friday B C Soup"],
  ["remove A", "add to A", "Lunch Friday B C Soup"],
  ["edit and remove A", "edit A", "Lunch Friday B C Soup"],
  ["reverse", "A down", "Lunch Friday C B A(Here,There) Soup"],
  ["edit cover", "remove cover", "Lunch Friday A(Here,There) B C +m"],
  ["edit cover", "replace cover", "Lunch Friday A(Here,There) B C +m"],
  ["remove cover", "edit cover", "Lunch Friday A(Here,There) B C -"],
  ["replace cover", "edit cover", "Lunch Friday A(Here,There) B C +m"],
  ["replace cover", "replace cover", "Lunch Friday A(Here,There) B C m"],
])("our %j and their %j clash", (mine, theirs, ours) => {
  test("and keeping ours keeps it", async () => {
    const vm = await merged(mine, theirs);
    expect(vm.$form.clashes()).toHaveLength(1);
    vm.$form.clashes()[0].keepYours();
    expect([outline(vm), vm.$form.clashes(), vm.$form.dirty()]).toEqual([ours, [], true]);
  });

  test("and using theirs leaves their record", async () => {
    const vm = await merged(mine, theirs);
    vm.$form.clashes()[0].useTheirs();
    const record = savedAfter((other) => EDITS[theirs](other, "t"));
    expect([vm.$form.toJSON(), vm.$form.clashes(), vm.$form.dirty()]).toEqual([record, [], false]);
  });
});

test("a clash names the field and both values, and a new value settles it", async () => {
  const vm = await merged("edit A", "edit A");
  const message = "Question 1: Text was also changed by someone else";
  expect(vm.$form.clashes()).toMatchObject([{ message, yours: "m", theirs: "t" }]);
  row(vm, 11).text("both");
  expect(vm.$form.clashes()).toEqual([]);
});

test("an older version is not merged", async () => {
  const { vm } = open({ ...lunch(), lock_version: 10 });
  await vm.$form.merge({ title: "Old" }, 9);
  await vm.$form.merge({ notes: "New" }, 11);
  expect([vm.title(), vm.notes(), vm.questions().length, vm.$form.version()]).toEqual(["Lunch", "New", 3, "11"]);
});

const script = fc.array(fc.tuple(fc.constantFrom("type", "add", "remove", "move"), fc.nat(), fc.nat()), {
  maxLength: 8,
});

function rowsIn(vm) {
  const below = [vm.questions, vm.choices, vm.cover].flatMap((rows) => rows?.() ?? []);
  return [vm, ...below.flatMap(rowsIn)];
}

/** Runs random edits on the rows that `may` allows. Each text that it types is new, and begins with `side`. */
function play(vm, steps, side, may = () => true) {
  steps.forEach(([action, which, what], step) => {
    const rows = rowsIn(vm).filter(may);
    const at = rows[which % rows.length];
    const text = `${side}${step}`;
    const pick = (...members) => members.filter(Boolean)[what % members.filter(Boolean).length];
    if (action === "type") pick(at?.title, at?.notes, at?.text, at?.label, at?.caption)?.(text);
    else if (action === "remove") at?.$form.remove();
    else if (action === "move") at?.$form[what % 2 ? "moveUp" : "moveDown"]();
    else if (at?.choices) at.choices.push({ label: text });
    else if (at?.questions && what % 3) at.questions.splice(what % 4, 0, { text });
    else at?.cover?.({ caption: text });
  });
}

const typedIn = (data, side) =>
  JSON.stringify(data)
    .match(new RegExp(`"${side}\\d"`, "g"))
    ?.sort() ?? [];

describe("for any edits on both sides", () => {
  test("nothing typed is lost, and their changes are lost only by a choice", async () => {
    const property = fc.asyncProperty(script, script, async (mine, theirs) => {
      const { vm } = open();
      const { $form } = vm;
      const record = savedAfter((other) => play(other, theirs, "t"));
      play(vm, mine, "m");
      const typed = typedIn($form.toJSON(), "m");
      await $form.merge(record);
      const once = [$form.toJSON(), $form.clashes().length];
      expect(typedIn(once[0], "m")).toEqual(typed);
      await $form.merge(record);
      expect([$form.toJSON(), $form.clashes().length]).toEqual(once);
      while ($form.clashes().length) $form.clashes()[0].useTheirs();
      expect(typedIn($form.toJSON(), "t")).toEqual(typedIn(record, "t"));
      $form.revert();
      expect([$form.toJSON(), $form.dirty()]).toEqual([record, false]);
    });
    await fc.assert(property, runs(200));
  });

  test("changes to different rows combine with no clash", async () => {
    const inA = (each) => each.$form.path.startsWith("questions[0].");
    const elsewhere = (each) => each.$form.path !== "questions[0]" && !inA(each);
    const property = fc.asyncProperty(script, script, fc.boolean(), async (first, second, swap) => {
      const edits = [(vm) => play(vm, first, "a", inA), (vm) => play(vm, second, "b", elsewhere)];
      const [mine, theirs] = swap ? edits.reverse() : edits;
      const [{ vm }, both] = [open(), open().vm];
      for (const edit of edits) edit(both);
      mine(vm);
      await vm.$form.merge(savedAfter(theirs));
      expect([outline(vm).replaceAll("+", ""), vm.$form.clashes()]).toEqual([outline(both).replaceAll("+", ""), []]);
    });
    await fc.assert(property, runs(150));
  });

  test("a snapshot put into a later page gives what a merge gives", async () => {
    const property = fc.asyncProperty(script, fc.oneof(fc.constant([]), script), async (mine, theirs) => {
      const record = savedAfter((other) => play(other, theirs, "t"));
      const [first, later] = [open(), open(record)];
      play(first.vm, mine, "m");
      restore(later.formState, JSON.parse(JSON.stringify(takeSnapshot(first.formState))));
      await first.vm.$form.merge(record);
      const stateOf = ({ vm: { $form } }) => [$form.toJSON(), $form.dirty(), $form.clashes().length];
      expect(stateOf(later)).toEqual(stateOf(first));
    });
    await fc.assert(property, runs(150));
  });
});
