import { defineModel, field, hasMany } from "knockform";

export const Job = defineModel("job", {
  title: field.string({ presence: true }),
  kind: field.string({
    options: [
      ["Full time", "full"],
      ["Part time", "part"],
    ],
  }),
});

export const Application = defineModel(
  "application",
  {
    name: field.string({ presence: true, validate: async (name) => name !== "Root" || "is reserved" }),
    needsVisa: field.boolean(),
    visaYears: field.integer({ presence: true, when: { needsVisa: true } }),
    city: field.string({ presence: true }),
    jobs: hasMany(Job, { allowDestroy: true }),
  },
  { steps: { about: ["name", "needsVisa"], visa: ["visaYears"], work: ["city", "jobs"], review: [] } },
);

export const Account = defineModel(
  "account",
  {
    email: field.string({ presence: true }),
    password: field.password({ presence: true, confirmation: true, length: { minimum: 6 } }),
    city: field.string({ presence: true }),
    note: field.string(),
  },
  { steps: { login: ["email", "password"], home: ["city"], last: ["note"] } },
);

export const Claim = defineModel(
  "claim",
  { proof: field.file({ presence: true }), reason: field.string({ presence: true }) },
  { steps: { papers: ["proof"], why: ["reason"], review: [] } },
);

const EMPLOYERS = [
  { value: 7, label: "Acme" },
  { value: 12345, label: "Globex" },
];

export const Posting = defineModel(
  "posting",
  {
    country: field.string({ options: ["CA", "DE"] }),
    region: field.string({
      dependsOn: ["country"],
      options: async (_context, { country }) => (country === "DE" ? [["Bavaria", "BY"]] : []),
    }),
    employerId: field.integer({
      presence: true,
      lookup: {
        search: async (text) => EMPLOYERS.filter(({ label }) => label.includes(text)),
        find: async (ids) => EMPLOYERS.filter(({ value }) => ids.includes(value)),
      },
    }),
    state: field.string({ when: { country: "CA" } }),
    days: field.integer(),
    fee: field.decimal({ currency: "USD", compute: ({ days }) => String((days ?? 0) * 20) }),
  },
  { steps: { time: ["days", "fee"], place: ["country", "region", "state", "employerId"], review: [] } },
);
