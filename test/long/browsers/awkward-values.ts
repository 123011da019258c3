import { field } from "knockform";

const as = (kind, more?) => (f, name) => f.input(name, { as: kind, ...more });
const inGroups = (kind) => (f, name) =>
  [["a", "b"], ["c"]].map((collection) => f.input(name, { as: kind, collection }));
const usual = as(undefined);
const zoned = () => field.datetime({ timeZone: "Europe/London" });
const strings = (options?) => field.list(field.string(), options);
const TEXTS = [null, "", " a ", "a\nb", "\na\r\nb\r", "a\tb\u00a0", "a\0b", "a\ud83d", "<&\"'>😀"];

/** Each control, with a field and the stored values that a browser might make something else of. */
const CONTROLS = [
  ...["string", "textarea", "search", "tel", "hidden"].map((kind) => [field.string(), as(kind), TEXTS]),
  [field.text(), usual, TEXTS],
  [field.text(), as("string"), ["a\nb"]],
  [field.string({ trim: true }), usual, [" a "]],
  [field.string({ length: { maximum: 3 } }), usual, ["😀😀😀"]],
  [field.string({ email: true }), usual, ["ida@bücher.example", "IDA@XN--BCHER-KVA.example", "jörg@b.example"]],
  [field.string(), as("email"), [" a@b.example ", "a@faß.example", "no address", "a@b.example\n"]],
  [field.string(), as("email", { multiple: true }), ["a@b.example, c@d.example"]],
  [field.string(), as("url"), [" https://b.example ", "https://bücher.example/ä b", "HTTP://B.example"]],
  [field.integer(), usual, [null, 0, -1234567, "9007199254740993"]],
  [field.float(), usual, [1.234, -0.5, 1e21, 1e-7, 0.1 + 0.2]],
  [field.decimal(), usual, ["1.234", "1234.50", "0.1234567890123456789012345"]],
  [field.decimal({ currency: "EUR" }), usual, ["9.50", "1.005"]],
  [field.decimal(), as("number"), [null, "1.234", "9.50", "0.1234567890123456789012345"]],
  [field.string(), as("number"), ["007", "1.50", "1e3", "1e999", "six"]],
  [field.integer(), as("range"), [null, 250, -1, 30]],
  [field.integer(), as("range", { in: [0, 20], step: 5 }), [7, 15, null]],
  [field.integer(), as("range", { in: [1, 4] }), [null]],
  [field.integer(), as("range", { min: 10, max: 5 }), [null, 7]],
  [field.float(), as("range", { in: [-1, 1], step: 0.3 }), [null, 0.2, -0.1, 0.25]],
  [field.float(), as("range"), [null, 0.1 + 0.2, 1e-7, 12.345678901]],
  [field.decimal({ scale: 2 }), as("range"), [null, "9.50", "1.005"]],
  [field.string(), as("range"), ["", "007", "7.0", "high"]],
  [field.string(), as("color"), [null, "", "#FFAA0C", "#abc", "tomato", "#11aa22cc"]],
  [field.date(), usual, [null, "2030-12-31", "0027-03-04", "2030-02-30", "0000-00-00", "12030-01-01", "soon"]],
  [field.time(), usual, [null, "14:30", "14:30:15", "14:30:15.5", "14:30:15.123456", "24:00:00"]],
  [field.time(), as("time", { includeSeconds: false }), ["14:30:15"]],
  [zoned(), usual, [null, "2030-07-15T09:00:15.123Z", "2030-10-27T01:30:00.000Z", "0027-03-04T10:00:00.000Z"]],
  [zoned(), as("date"), ["2030-07-15T09:00:00.000Z"]],
  [field.string(), as("time"), ["14:30:00", "14:30:15.500"]],
  [field.string(), as("datetime"), ["2030-01-01T10:00:00", "2030-01-01T10:00:15.500", "2030-01-01 10:00"]],
  [field.string(), as("month"), ["2030-12", "2030-13", "0000-01"]],
  [field.string(), as("week"), ["2032-W53", "2031-W53"]],
  [field.boolean(), usual, [null, true, false]],
  [field.boolean(), as("radio"), [null, false]],
  [field.boolean(), (f, name) => f.checkBox(name, {}, "yes", "no"), [null, true]],
  [field.string(), (f, name) => f.checkBox(name, {}, "yes", "no"), [null, "maybe", "yes"]],
  [field.integer(), as("checkbox"), [null, 2]],
  ...["select", "radio"].map((kind) => [field.string({ options: ["s", "m"] }), as(kind), [...TEXTS, "xl"]]),
  [field.decimal({ options: ["0.5", "1.5"] }), usual, ["1.50", "2.5"]],
  [field.string(), (f, name) => f.select(name, ["s", "m"], { includeBlank: false }), [null, ""]],
  [field.string(), (f, name) => f.select(name, ["s", "m"], { disabled: ["s"] }), ["s"]],
  [field.string(), (f, name) => ["s", "m"].map((value) => f.radioButton(name, value)), [null, "xl"]],
  ...["checkboxes", "select"].flatMap((kind) => [
    [strings({ options: ["a", "b"] }), as(kind), [[], ["b", "a"], ["z", "a", "a"]]],
    [strings(), as(kind, { collection: ["a", "b"] }), [["b", "z", "a"]]],
  ]),
  ...[usual, as("string"), as("hidden"), (f, name) => f.textField(name, { multiple: true })].map((control) => [
    strings(),
    control,
    [[], ["north", "shore"], ["a\nb", "", " c "]],
  ]),
  [strings(), inGroups("checkboxes"), [["z", "c", "a"]]],
  [field.string(), inGroups("radio"), ["a", "c", "z", null]],
  [strings(), (f, name) => ["a", "b"].map((value) => f.checkBox(name, {}, value)), [["z", "a"]]],
  [field.list(field.float()), usual, [[1.234, 5]]],
];

/** One field for each control and value. */
export const CASES = CONTROLS.flatMap(([definition, control, values]) =>
  values.map((value) => ({ definition, control, value })),
).map((each, index) => ({ ...each, name: `v${index}` }));
