import { defineModel, field, formFor, html } from "knockform";

const fields = { name: field.string(), city: field.string() };
const Application = defineModel("application", fields, { steps: { about: ["name"], work: ["city"], review: [] } });

formFor(Application.form(), (f) => [
  f.step("about", (same) => html`${same.input("name")}`),
  // @ts-expect-error: the block's builder knows the model's fields
  f.step("work", (same) => same.input("ctiy")),
  f.step("review", () => f.review()),
  f.stepButtons(),
]);
