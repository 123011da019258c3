import { defineModel, field, hasMany } from "knockform";

const Job = defineModel("job", { title: field.string() });
const fields = { name: field.string(), jobs: hasMany(Job) };
const Application = defineModel("application", fields, { steps: { about: ["name"], work: ["jobs"], review: [] } });
// @ts-expect-error: there is no such member
defineModel("application", fields, { steps: { about: ["nmae"], work: ["jobs"] } });
// @ts-expect-error: a row's field is no member of the root
defineModel("application", fields, { steps: { about: ["name", "title"], work: ["jobs"] } });

Application.extend({ pet: field.string() }, { steps: { about: ["pet", "name"] } });
// @ts-expect-error: the derived model has no such member
Application.omit("jobs").extend({ pet: field.string() }, { steps: { about: ["pet", "jobs"] } });

export const step: string | undefined = Application.form().step;
