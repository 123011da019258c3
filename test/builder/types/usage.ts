import { defineModel, FormBuilder, field, formFor, hasMany, hasOne, html, type SafeHtml, type Values } from "knockform";

const Choice = defineModel("choice", { label: field.string() });
const Question = defineModel("question", { points: field.integer(), choices: hasMany(Choice) });
const Quiz = defineModel("quiz", {
  title: field.string(),
  tags: field.list(field.string()),
  photo: field.file(),
  password: field.password({ confirmation: true }),
  questions: hasMany(Question),
  winner: hasOne(Choice),
});
const Category = defineModel("category", { name: field.string(), children: hasMany(() => Category) });
const people = [{ id: 1, name: "Ana" }];

formFor(Quiz.form(), (f) => [
  [f.input("title"), f.input("tags"), f.fileField("photo"), f.input("password_confirmation"), f.error("base")],
  [
    f.label("title", { class: "a" }, (text) => text.toUpperCase()),
    f.submit({ class: "a" }),
    f.addItem("winner", "Add"),
  ],
  f.input("title", { collection: people, labelMethod: "name" }),
  f.collectionCheckBoxes(
    "tags",
    people,
    "id",
    (person) => person.name,
    (b) => b.label(b.object.name),
  ),
  // @ts-expect-error a misspelt field
  f.input("titel"),
  // @ts-expect-error a misspelt field
  f.textField("titel"),
  // @ts-expect-error a collection is no field
  f.input("questions"),
  // @ts-expect-error a field has no rows
  f.addItem("tags"),
  // @ts-expect-error no such control
  f.input("title", { as: "slider" }),
  // @ts-expect-error the items have no such property
  f.collectionSelect("title", people, "id", "nmae"),
  f.fieldsFor("questions", (q) => [
    q.object.points?.toFixed(),
    // @ts-expect-error the parent's field
    q.input("title"),
    q.fieldsFor("choices", (c) => [c.input("label"), c.checkBox("_destroy"), c.removeItem()]),
    // @ts-expect-error the parent's field
    q.fieldsFor("choices", (c) => c.input("points")),
  ]),
  f.fieldsFor("winner", (w) => w.input("label")),
]);

const level = (f: FormBuilder<Values<typeof Category>>): SafeHtml =>
  html`${f.input("name")}${f.fieldsFor("children", level)}`;
formFor(Category.form(), level);

class Starred<V = Record<string, unknown>> extends FormBuilder<V> {
  star(): SafeHtml {
    return html`★`;
  }
}

formFor(Quiz.form(), { builder: Starred<Values<typeof Quiz>> }, (f) => [
  f.star(),
  f.fieldsFor("questions", (q) => [q.star(), q.input("points")]),
  // @ts-expect-error a misspelt field
  f.input("titel"),
]);

class Simple extends FormBuilder {
  starred(name: string): SafeHtml {
    return html`${this.input(name)} ★`;
  }
}

formFor(Quiz.form(), { builder: Simple }, (f) => f.fieldsFor("questions", (q) => q.starred("points")));
// @ts-expect-error only the subclass has it
formFor(Quiz.form(), { theme: "bootstrap" }, (f) => f.starred("title"));
// @ts-expect-error options do not turn the checks off
formFor(Quiz.form(), { theme: "bootstrap" }, (f) => f.input("titel"));

formFor({ name: "Ana" }, { as: "user" }, (f) => [f.input("anything"), f.fieldsFor("pets", (pet) => pet.input("name"))]);
// @ts-expect-error a plain object needs a name
formFor({ name: "Ana" }, {}, () => "");

const bold = html`<b>Small</b>`;
const Plan = defineModel("plan", { size: field.string({ options: [[bold, "s"], { label: bold, value: "m" }] }) });
formFor(Plan.form(), (f) => f.select("size", [[bold, [[bold, "s"]]]]));
