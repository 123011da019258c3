import fc from "fast-check";
import { defineModel, field, hasMany, hasOne } from "knockform";

const removable = { allowDestroy: true, orderBy: "position" };

export const Note = defineModel("note", { body: field.text() });
export const Choice = defineModel("choice", {
  label: field.string({ presence: true }),
  notes: hasMany(Note, removable),
});
export const Question = defineModel("question", {
  text: field.string({ presence: true }),
  points: field.integer(),
  choices: hasMany(Choice, removable),
});
export const Cover = defineModel("cover", { caption: field.string({ presence: true }) });
export const Quiz = defineModel("quiz", {
  title: field.string({ presence: true }),
  questions: hasMany(Question, removable),
  cover: hasOne(Cover, { allowDestroy: true }),
});

export const quiz = {
  id: 1,
  title: "Birds",
  questions: [
    { id: 10, text: "Fastest?", position: 0, choices: [{ id: 20, label: "Swift", notes: [{ id: 30, body: "Flat" }] }] },
    { id: 11, text: "Tallest?", position: 1, choices: [] },
  ],
  cover: { id: 40, caption: "A wren" },
};

export const HOSTILE = `</script></textarea><img src=x onerror="alert('1')"><!-- &amp; $& $' %{count}`;

const piece = fc.oneof(
  fc.string({ unit: "binary", maxLength: 4 }),
  fc.constantFrom(HOSTILE, "hasOwnProperty", "constructor", "\0", "\n", "\r", "\r\n", " ", "\ud800", "\u2028", "0"),
  fc.constantFrom("<!--error 1-->", "<!--/ko-->", "__name0__", "a", "b"),
);
const text = fc.array(piece, { maxLength: 3 }).map((pieces) => pieces.join(""));
const instant = fc
  .date({ min: new Date("1900-01-01"), max: new Date("2200-01-01"), noInvalidDate: true })
  .map((date) => date.toISOString());
const integer = fc.oneof(fc.integer({ min: -2, max: 3 }), fc.maxSafeInteger());
const float = fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0);
const money = fc.integer().map((cents) => (cents / 100).toFixed(2));

/** Each type under each control that suits it, with the values that a database may hold for it. */
const KINDS = {
  line: [field.string(), text],
  lines: [field.text(), text],
  tall: [field.string({ control: "textarea" }), text],
  flat: [field.text({ control: "string" }), text],
  trimmed: [field.string({ trim: true }), text],
  unseen: [field.string({ control: "hidden" }), text],
  size: [field.string({ options: ["a", "b"] }), text],
  dot: [field.string({ options: ["a", "b"], control: "radio" }), text],
  day: [field.string({ control: "date" }), fc.oneof(text, fc.constantFrom("2030-02-28", "2030-02-30"))],
  count: [field.integer(), integer],
  spun: [field.integer({ control: "number" }), integer],
  level: [field.integer({ options: [1, 2] }), integer],
  ratio: [field.float(), float],
  dial: [field.float({ control: "number" }), float],
  step: [field.float({ options: [0.5, 1.5] }), fc.oneof(float, fc.constant(1.5))],
  price: [field.decimal({ currency: "EUR" }), money],
  cost: [field.decimal({ scale: 2, control: "number" }), money],
  done: [field.boolean(), fc.boolean()],
  sure: [field.boolean({ control: "radio" }), fc.boolean()],
  on: [field.date(), instant.map((iso) => iso.slice(0, 10))],
  at: [field.time(), instant.map((iso) => `${iso.slice(11, 18)}1`)],
  when: [field.datetime({ timeZone: "Europe/Berlin" }), instant],
  fixed: [field.string({ readOnly: true }), text],
  once: [field.boolean({ setOnce: true }), fc.boolean()],
  born: [field.integer({ createOnly: true, options: [1, 2] }), integer],
  tags: [field.list(field.string()), fc.array(text, { maxLength: 3 })],
  words: [field.list(field.string(), { control: "string" }), fc.array(text, { maxLength: 3 })],
  sums: [field.list(field.float()), fc.array(float, { maxLength: 3 })],
  boxes: [field.list(field.string(), { options: ["a", "b"] }), fc.array(text, { maxLength: 3 })],
  ids: [field.list(field.integer(), { options: [1, 2], control: "select" }), fc.array(integer, { maxLength: 3 })],
};

const mapKinds = (map) => Object.fromEntries(Object.entries(KINDS).map(([name, kind]) => [name, map(kind, name)]));
const fields = mapKinds(([definition]) => definition);
const LISTS = ["tags", "words", "sums", "boxes", "ids"];
const values = mapKinds(([, value], name) => (LISTS.includes(name) ? value : fc.option(value, { freq: 4 })));

export const Part = defineModel("part", { ...fields, parts: hasMany(() => Part, { allowDestroy: true }) });
export const Whole = defineModel("whole", { ...fields, parts: hasMany(Part), spare: hasOne(Part) });

const part = (depth) =>
  fc.record({ ...values, parts: depth ? fc.array(part(depth - 1), { maxLength: 2 }) : fc.constant([]) });

function numbered(row, next = { id: 1 }) {
  const id = next.id++;
  const spare = row.spare && { spare: numbered(row.spare, next) };
  return { ...row, id, parts: row.parts.map((each) => numbered(each, next)), ...spare };
}

/** Any stored record of `Whole`. */
export const wholes = fc
  .record({ ...values, parts: fc.array(part(1), { maxLength: 3 }), spare: fc.option(part(0)) })
  .map((whole) => numbered(whole));

export const locales = fc.constantFrom("en", "de", "fr");
