/** What an editor can do. A move gets two numbers to choose by, and does nothing if it is not possible. */
import { expect } from "vitest";
import { choose, fill, press, pressKey, typeInto } from "../browser/screen.js";
import { checkRegions } from "../checker/changing.js";
import type { Item } from "../checker/facts.js";
import { COUNTRIES, guidesOf, regionsOf } from "../checker/rules.js";
import { serverRule } from "../server/models.js";
import { nth } from "../steps/step.js";
import { type Editor, expectSame, factsOf, itemsOf } from "./editor.js";

const TYPED = ["text", "notes", "code", "visa", "policy", "permit", "hotel", "border", "claim", "customs"];
const blanks = (names: string) => Object.fromEntries(names.split(" ").map((name) => [name, ""]));

export function blankItem(tag: string, kind: "trip" | "tour" | "rest" | "stop"): Item {
  const trip = { ...blanks("text notes country region guide code visa cover policy permit"), abroad: "Yes" };
  const day = { ...blanks("text hotel border country region guide claim"), kind };
  return { tag, texts: { trip, stop: blanks("text customs") }[kind] ?? day, files: [], rows: [] };
}

/** Picks one of these members in the trip or a row, and turns to its step. Without the script, it need not count. */
async function reach(editor: Editor, names: string[], index: number, items = itemsOf(editor.trip)) {
  const { trip, world } = editor;
  const has = (item: Item, name: string) =>
    name in item.texts ||
    name === "tag" ||
    (name === "files" ? item === trip : name === "rows" && "region" in item.texts);
  const members = items.flatMap((item) => names.filter((name) => has(item, name)).map((name) => ({ item, name })));
  const { item, name } =
    nth(
      members.filter(({ item, name }) => world.setup.strays || editor.counts(item, name)),
      index,
    ) ?? {};
  if (!item) return {};
  const { steps } = world.database;
  const step = item === trip && name !== "rows" ? (steps.papers.includes(name) ? "papers" : "about") : "days";
  if (!(await editor.turnTo(step))) return {};
  const shown = editor.screen.items.find(({ tag }) => tag === item.tag);
  if (!editor.counts(item, name) && (!shown || shown.unseen.has(name))) return {};
  world.note(`at ${name} of ${item.tag}`);
  return { item, name, shown };
}

async function put(editor: Editor, item: Item, name: string, value: string): Promise<void> {
  const control = editor.shown(item).controls[name];
  editor.world.note(`makes it "${value}"`);
  item.texts[name] = value;
  if (name === "abroad") press(control);
  else fill(control, name === "code" ? value.toUpperCase() : value);
  await editor.settle();
}

const listOf = ({ trip }: Editor, row: Item) => itemsOf(trip).find(({ rows }) => rows.includes(row)).rows;
const reachRow = (editor: Editor, index: number) => reach(editor, ["tag"], index, itemsOf(editor.trip).slice(1));

async function removeRow(editor: Editor, row: Item): Promise<void> {
  await editor.press(editor.shown(row).buttons.remove);
  listOf(editor, row).splice(listOf(editor, row).indexOf(row), 1);
}

/** Presses Next, or Save where there is none, on a form that must be refused because of this control. */
async function beRefused(editor: Editor, control: () => HTMLElement): Promise<void> {
  // A save would meet the conflict, which is for `save` to answer.
  if (editor.otherSave && !editor.stepButton("next")) return;
  await editor.press(editor.stepButton("next") ?? editor.screen.trip.buttons.save);
  expect(control().getAttribute("aria-invalid"), "the refused control's aria-invalid").toBe("true");
  editor.check();
}

async function renewRegions(editor: Editor, item: Item): Promise<void> {
  if (!editor.hasScript) await editor.press(editor.shown(item).buttons.regions);
  checkRegions(editor.name, editor.shown(item));
}

export async function open(editor: Editor, id?: number): Promise<void> {
  const { tab, world } = editor;
  const stored = world.database.read().find((trip) => trip.id === id);
  Object.assign(editor, { trip: stored ?? blankItem(editor.newWord("trip"), "trip"), step: "about" });
  editor.stored = world.store.read();
  tab.open(id ? `/trips/${id}/edit` : "/trips/new");
  await editor.settle();
  if (!id) fill(editor.screen.trip.controls.tag, editor.trip.tag);
}

/** Saves, and opens the form again. */
async function save(editor: Editor): Promise<void> {
  const { world, tab, otherSave } = editor;
  const pressSave = async () => {
    await editor.turnTo("review");
    await editor.press(editor.screen.trip.buttons.save);
  };
  await pressSave();
  if (otherSave) {
    expectSame(world.store.read(), editor.stored, "the tables after a conflict");
    editor.step = editor.screen.steps?.open[0] ?? editor.step;
    const { body } = tab.page.window.document;
    if (!editor.hasScript) expect(body.textContent, "the conflict").toMatch(otherSave.word());
    if (!editor.hasScript) editor.check();
    const side = (await otherSave.adopt()) ? "theirs" : "yours";
    for (const question of editor.screen.questions) await editor.press(question[side]);
    editor.check();
    editor.otherSave = undefined;
    await pressSave();
  }
  expect(tab.entry.answer.text, `the answer to a save (${editor.tab.page && editor.screen.messages})`).toContain(
    'role="status"',
  );
  const stored = world.database.read().at(-1);
  expectSame(factsOf(stored).whole, factsOf(editor.trip), "the saved trip");
  await open(editor, stored.id);
  editor.checkRenewed();
}

export const MOVES: Record<string, (editor: Editor, first: number, second: number) => Promise<unknown>> = {
  save,

  async type(editor, which, how) {
    const { item, name } = await reach(editor, TYPED, which);
    if (item) await put(editor, item, name, how % 5 === 4 ? "" : editor.newWord("text"));
  },

  async decide(editor, which) {
    const { item, name } = await reach(
      editor,
      ["abroad", "cover", ...(editor.world.setup.fixedKinds ? [] : ["kind"])],
      which,
    );
    const values = { abroad: ["Yes", "No"], cover: ["full", "basic"], kind: ["tour", "rest"] }[name];
    if (item)
      await put(
        editor,
        item,
        name,
        values.find((value) => value !== item.texts[name]),
      );
  },

  async pickCountry(editor, which, how) {
    const { item } = await reach(editor, ["country"], which);
    if (!item) return;
    const { country, region } = item.texts;
    await put(
      editor,
      item,
      "country",
      nth(
        COUNTRIES.filter((each) => each !== country),
        how,
      ),
    );
    // The script brings back a region that went with its country, which this visitor does not want.
    if (!region) await put(editor, item, "region", "");
    if (!region || regionsOf(item.texts.country).includes(region)) return;
    if (!editor.hasScript && how % 3 === 0) await beRefused(editor, () => editor.shown(item).controls.region);
    await renewRegions(editor, item);
    expect(editor.shown(item).note, "the note on a region that went").toBeTruthy();
    item.texts.region = "";
  },

  async pickRegion(editor, which, option) {
    const { item } = await reach(editor, ["region"], which);
    if (!item) return;
    await renewRegions(editor, item);
    await put(editor, item, "region", nth([...regionsOf(item.texts.country), ""], option));
  },

  /** Searches, and then chooses a guide, chooses none, or leaves the guide as it is. */
  async pickGuide(editor, which, option) {
    const { item, shown } = await reach(editor, ["guide"], which);
    if (!item) return;
    const box = () => editor.shown(item).controls.guide;
    typeInto(shown.controls.guide, "guide");
    if (!editor.hasScript && option % 4 === 0 && editor.counts(item, "guide")) await beRefused(editor, box);
    await (editor.hasScript ? editor.settle() : editor.press(editor.shown(item).buttons.find));
    const nameOf = (choice) => (choice.type ? choice.nextElementSibling : choice).textContent;
    const { suggestions } = editor.shown(item);
    const guides = guidesOf(editor.name).map(({ name }) => name);
    expect(
      suggestions
        .map(nameOf)
        .filter((name) => name.includes("guide"))
        .sort(),
      "the guides",
    ).toEqual(guides.toSorted());
    const guide = nth([...guides, "", item.texts.guide, item.texts.guide], option);
    editor.world.note(`wants "${guide}"`);
    if (guide !== item.texts.guide)
      suggestions.find((each) => (guide ? nameOf(each) === guide : each.value === ""))?.click();
    else if (editor.hasScript) for (const key of ["Escape", "Escape"]) pressKey(box(), key);
    else fill(box(), "");
    if (!guide) fill(box(), "");
    box().blur();
    item.texts.guide = guide;
    await editor.settle();
  },

  async add(editor, which, how) {
    const { item, shown } = await reach(editor, ["rows"], which);
    if (!item) return;
    const kind = item === editor.trip ? nth(["tour", "rest"] as const, how) : "stop";
    const row = blankItem(editor.newWord("row"), kind);
    await editor.press(shown.buttons[kind === "rest" ? "addRest" : "add"]);
    fill(editor.screen.items.find(({ tag }) => !tag).controls.tag, row.tag);
    item.rows.push(row);
    await editor.settle();
    editor.checkRenewed();
  },

  async move(editor, which, how) {
    const { item, shown } = await reachRow(editor, which);
    if (!item) return;
    const rows = listOf(editor, item);
    const [from, to] = [rows.indexOf(item), rows.indexOf(item) + nth([-1, 1], how)];
    if (!rows[to]) return;
    await editor.press(shown.buttons[to < from ? "up" : "down"]);
    rows.splice(to, 0, ...rows.splice(from, 1));
  },

  async remove(editor, which) {
    const { item } = await reachRow(editor, which);
    if (item) await removeRow(editor, item);
  },

  async chooseFile(editor) {
    const { item, shown } = await reach(editor, ["files"], 0);
    if (!item) return;
    item.files.push(editor.newWord("file"));
    choose(shown.controls.files, ...item.files.filter((name) => !shown.boxes[name]));
    await editor.settle();
  },

  async removeFile(editor, _, which) {
    const { item, shown } = await reach(editor, ["files"], 0);
    if (!item?.files.length) return;
    const [name] = item.files.splice(which % item.files.length, 1);
    if (shown.boxes[name]) press(shown.boxes[name]);
    else choose(shown.controls.files, ...item.files.filter((each) => !shown.boxes[each]));
    await editor.settle();
  },

  /** Next, Back, or Change from the review. */
  async turn(editor, which, how) {
    if (!editor.world.setup.steps) return;
    if (how % 2) await editor.turnTo("review");
    const { review, steps } = editor.screen;
    const buttons =
      how % 2
        ? review.flatMap((part) => [...part.getElementsByTagName("button")])
        : steps.buttons.filter(({ value }) => !value.includes(":"));
    await editor.turn(
      nth(
        buttons.filter(({ hidden }) => !hidden),
        which,
      ),
    );
  },

  async leaveBlank(editor, which) {
    const { item, shown } = await reach(editor, ["tag"], which);
    if (!item || !editor.counts(item, "tag") || item === editor.trip) return;
    const { tag } = item;
    fill(shown.controls.tag, "");
    Object.assign(item, { tag: "" });
    await beRefused(editor, () => editor.shown(item).controls.tag);
    fill(editor.shown(item).controls.tag, tag);
    Object.assign(item, { tag });
  },

  async saveRefused(editor, how) {
    if (editor.otherSave) return;
    await editor.turnTo("review");
    await editor.press(editor.screen.trip.buttons.save, nth(["422 from a rule", "503 from the database"], how));
    expect(editor.screen.messages, "the summary").not.toBe("");
  },

  /** Someone else changes the text of the trip or of a day, removes a day, or adds one. */
  async otherSaves(editor, which, how) {
    const { database, store } = editor.world;
    const trip = database.read().find(({ tag }) => tag === editor.trip.tag);
    if (!trip || editor.otherSave) return;
    const { id, tag } = nth([trip, ...trip.rows], which);
    const word = editor.newWord("other");
    const own = () => itemsOf(editor.trip).find((item) => item.tag === tag);
    const change = nth(tag === trip.tag ? ["text", "add"] : ["text", "remove"], how);
    const day = { text: { id, text: word }, remove: { id, _destroy: true }, add: { tag: word, kind: "rest" } }[change];
    const values = tag === trip.tag && change === "text" ? { text: word } : { days: [day] };
    // Without the script their row comes with the next page, and with it at the next save, so that save follows at once.
    if (change === "add") await editor.turnTo("review");
    serverRule.refuses = false;
    const record = await database.store.find(trip.id);
    await database.store.save(await database.Trip.parse({ trip: values }, { record, context: { user: "bob" } }));
    editor.world.note(`${change} ${word} at ${tag}`);
    editor.stored = store.read();
    const adopt = async () => {
      if (!own()) return false;
      const { rows } = editor.trip;
      if (change === "add") return true;
      if (!editor.hasScript) {
        await editor.turnTo(tag === trip.tag ? "about" : "days");
        await (change === "remove" ? removeRow(editor, own()) : put(editor, own(), "text", word));
      } else if (change === "remove") rows.splice(rows.indexOf(own()), 1);
      else own().texts.text = word;
      return true;
    };
    const ofRow = {
      add: /was added by someone else/,
      remove: /was removed by someone else|is not stored now, and saving again adds it/,
    }[change];
    editor.otherSave = { word: () => (own() || change === "text" ? (ofRow ?? word) : ""), adopt };
    if (change !== "add") return;
    editor.trip.rows.push(blankItem(word, "rest"));
    await save(editor);
  },
};
