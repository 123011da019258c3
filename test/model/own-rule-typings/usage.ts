import { defineModel, field, hasMany } from "knockform";

declare module "knockform" {
  interface CustomRules {
    when?: boolean;
    lookup?: { table: string };
    compute?: boolean;
    normalize?: string;
    dependsOn?: string;
    initial?: boolean;
  }
}

const Line = defineModel("line", {
  a: field.string({ when: true, lookup: { table: "items" }, compute: true }),
  b: field.string({ presence: true, normalize: "NFC", dependsOn: "elsewhere", initial: true }),
  c: field.list(field.string(), { when: true }),
  // @ts-expect-error The application's rule takes a boolean.
  d: field.string({ when: { a: true } }),
});

export const Order = defineModel("order", { lines: hasMany(Line, { when: true }) });
