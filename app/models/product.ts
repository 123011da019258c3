import { defineModel, field } from "knockform";

export const price = field.decimal({
  presence: true,
  currency: "EUR",
  precision: 10,
  scale: 2,
  numericality: { greaterThanOrEqualTo: 0, allowNil: true },
});

export const Product = defineModel("product", {
  name: field.string({ presence: true, length: { maximum: 80 }, uniqueness: true }),
  price,
  stock: field.integer({
    presence: true,
    default: 0,
    numericality: { greaterThanOrEqualTo: 0, lessThan: 1_000_000, allowNil: true },
  }),
});
