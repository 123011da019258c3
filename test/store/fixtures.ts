import { defineModel, field, hasMany, hasOne } from "knockform";
import { kyselyStore } from "knockform/kysely";

const Choice = defineModel("choice", { label: field.string() });
const Question = defineModel("question", {
  text: field.string(),
  choices: hasMany(Choice, { allowDestroy: true }),
});
const Cover = defineModel("cover", { caption: field.string() });

export const Survey = defineModel("survey", {
  title: field.string(),
  questions: hasMany(Question, { allowDestroy: true, orderBy: "position" }),
  cover: hasOne(Cover, { allowDestroy: true }),
});

export const SURVEYS = `
  create table surveys ($id, title text, owner_id integer, lock_version integer not null default 0,
    created_at timestamp not null, updated_at timestamp not null);
  create table questions ($id, survey_id integer not null references surveys, text text, position integer not null,
    unique (survey_id, text), unique (survey_id, position));
  create table choices ($id, question_id integer not null references questions, label text);
  create index choices_question on choices (question_id);
  create table covers ($id, survey_id integer not null unique references surveys, caption text);`;

export const Category = defineModel("category", {
  name: field.string(),
  children: hasMany(() => Category, { allowDestroy: true, orderBy: "position" }),
});

export const CATEGORIES = `create table categories ($id, parent_id integer references categories, name text,
  position integer, owner_id integer, lock_version integer)`;

export const LUNCH = {
  title: "Lunch",
  questions: [
    { text: "Where?", choices: [{ label: "Here" }, { label: "There" }] },
    { text: "When?", choices: [{ label: "Noon" }] },
  ],
  cover: { caption: "Soup" },
};

/** A survey in which every row names the save that wrote it. */
export function generation(title) {
  const question = (_, at) => ({ text: `${title} ${at}`, choices: [{ label: title }, { label: title }] });
  return { title, questions: Array.from({ length: 10 }, question), cover: { caption: title } };
}

/** A store with shorthands for what a route does with it. */
export function using(db, model, options?) {
  const store = kyselyStore(db, model, options);
  const parse = (values, record?, extra?) => model.parse({ [model.name]: values, ...extra }, { record, store });
  const save = async (values, record?, saveOptions?) => {
    const form = await parse(values, record);
    const saved = await store.save(form, saveOptions);
    if (!saved) throw new Error(`Not saved: ${JSON.stringify(form.errors)}`);
    return saved;
  };
  /** The errors of a save that the store must refuse. */
  const refuse = async (values, record?, saveOptions?) => {
    const form = await parse(values, record);
    if (await store.save(form, saveOptions)) throw new Error("It was saved.");
    return form.errors.toJSON();
  };
  return { store, parse, save, refuse };
}
