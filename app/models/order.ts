import { defineModel, field, hasMany, hasOne, type Id } from "knockform";
import { price } from "./product.js";

type Named = { id: Id; name: string }[];

/** What an order can refer to. The lists are missing while the database is away. */
interface References {
  users?: Named;
  categories?: Named;
}

const choices = (records: Named = []) => records.map(({ id, name }) => ({ label: name, value: id }));

const Line = defineModel("line", {
  item: field.string({ presence: true }),
  quantity: field.integer({
    presence: true,
    default: 1,
    numericality: { greaterThan: 0, lessThan: 10_000, allowNil: true },
  }),
  price,
});

const Address = defineModel("address", {
  street: field.string({ presence: true }),
  postcode: field.string(),
  city: field.string({ presence: true }),
});

export const Order = defineModel("order", {
  customer: field.string({ presence: true }),
  userId: field.integer({ options: ({ users }: References) => choices(users) }),
  dueOn: field.date(),
  categoryIds: field.list(field.integer(), { options: ({ categories }: References) => choices(categories) }),
  lines: hasMany(Line, { allowDestroy: true, orderBy: "position", rejectIf: "allBlank", length: { minimum: 1 } }),
  address: hasOne(Address, { allowDestroy: true }),
  attachment: field.file({ size: 2_000_000 }),
});
