import { defineModel, field, hasMany, hasOne, type Store, storeLookup } from "knockform";
import { price } from "./product.js";

type Named = Store<{ name: string }>;

// A decimal is a string, such as "0.10". Sums are made in whole cents, because 0.1 + 0.2 is not 0.3.
const cents = (amount: string | null): bigint => BigInt(amount?.replace(".", "") ?? 0);
const euros = (sum: bigint): string => `${sum}e-2`;

const Line = defineModel("line", {
  item: field.string({ presence: true }),
  quantity: field.integer({
    presence: true,
    default: 1,
    numericality: { greaterThan: 0, lessThan: 10_000, allowNil: true },
  }),
  price,
  amount: field.decimal({
    currency: "EUR",
    virtual: true,
    compute: (line: { quantity: number | null; price: string | null }) =>
      euros(BigInt(line.quantity ?? 0) * cents(line.price)),
  }),
});

const Address = defineModel("address", {
  street: field.string({ presence: true }),
  postcode: field.string(),
  city: field.string({ presence: true }),
});

/** An order refers to users and categories, so its model is made from their stores. */
export const defineOrder = (users: Named, categories: Named) =>
  defineModel("order", {
    customer: field.string({ presence: true }),
    userId: field.integer({ lookup: storeLookup(users, { label: "name" }) }),
    dueOn: field.date(),
    categoryIds: field.list(field.integer(), {
      async options() {
        const { records } = await categories.list({ sort: "name", scope: { parent_id: null } });
        return records.map(({ id, name }) => ({ label: name, value: id }));
      },
    }),
    lines: hasMany(Line, { allowDestroy: true, orderBy: "position", rejectIf: "allBlank", length: { minimum: 1 } }),
    total: field.decimal({
      currency: "EUR",
      virtual: true,
      compute: ({ lines }: { lines: { amount: string | null }[] }) =>
        euros(lines.reduce((sum, line) => sum + cents(line.amount), 0n)),
    }),
    address: hasOne(Address, { allowDestroy: true }),
    attachment: field.file({ size: 2_000_000 }),
  });
