import { defineModel, field, hasMany, type Store, storeLookup } from "knockform";
import { REGIONS } from "./regions.js";

const Block = defineModel("block", {
  kind: field.string({ presence: true, options: ["text", "image"] }),
  body: field.text({ when: { kind: "text" }, presence: true }),
  picture: field.file({
    when: { kind: "image" },
    presence: true,
    accept: "image/png,image/jpeg,image/webp",
    size: 2_000_000,
  }),
  description: field.string({ when: { kind: "image" }, presence: true }),
});

export const defineApplication = (employers: Store<{ name: string }>) =>
  defineModel(
    "application",
    {
      name: field.string({ presence: true, length: { maximum: 80 } }),
      email: field.string({ presence: true, email: true }),
      needsVisa: field.boolean({ default: false }),
      passport: field.string({
        when: { needsVisa: true },
        normalize: (number) => number.replaceAll(" ", "").toUpperCase(),
        presence: true,
        format: { with: /^[A-Z\d]{6,9}$/, allowBlank: true },
      }),
      visaYears: field.integer({
        when: { needsVisa: true },
        presence: true,
        numericality: { greaterThan: 0, lessThanOrEqualTo: 5, allowNil: true },
      }),
      country: field.string({ presence: true, options: Object.keys(REGIONS) }),
      region: field.string({
        presence: true,
        dependsOn: ["country"],
        options: (_context, { country }) => REGIONS[String(country)] ?? [],
      }),
      employerId: field.integer({ presence: true, lookup: storeLookup(employers, { label: "name" }) }),
      blocks: hasMany(Block, { allowDestroy: true, orderBy: "position", length: { minimum: 1 } }),
      fee: field.decimal({ currency: "EUR", compute: ({ visaYears }) => 20 + 30 * Number(visaYears) }),
    },
    {
      steps: {
        about: ["name", "email", "needsVisa"],
        visa: ["passport", "visaYears"],
        work: ["country", "region", "employerId"],
        story: ["blocks"],
        review: ["fee"],
      },
    },
  );
