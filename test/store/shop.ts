import { belongsTo, defineModel, field, hasMany, hasOne } from "knockform";

const rows = { allowDestroy: true };
const ordered = { ...rows, orderBy: "position" };
const text = { text: field.string() };

const Remark = defineModel("remark", text);
const Setting = defineModel("setting", { name: field.string(), ...text });
const Address = defineModel("address", { ...text, remarks: hasMany(Remark, rows) });
const Step = defineModel("step", { ...text, checks: hasMany(defineModel("check", text), rows) });
const Line = defineModel("line", {
  ...text,
  tagIds: field.list(field.integer()),
  remarks: hasMany(Remark, rows),
  settings: hasMany(defineModel("option", { name: field.string(), ...text }), rows),
  origin: belongsTo(Address, rows),
  wrapping: hasOne(defineModel("wrapping", text), rows),
});

/** A model with every kind of association that the store keeps. */
export const Order = defineModel("order", {
  ...text,
  tagIds: field.list(field.integer()),
  billing: belongsTo(Address, rows),
  shipping: belongsTo(Address, rows),
  lines: hasMany(Line, ordered),
  payments: hasMany(defineModel("payment", text), rows),
  remarks: hasMany(Remark, rows),
  settings: hasMany(Setting, rows),
  steps: hasMany(Step, ordered),
  recipients: hasMany(defineModel("recipient", text), { virtual: true }),
});

const ownedBy = (owner_type) => ({
  foreignKeys: { remarks: { column: "owner_id", where: { owner_type } } },
  ...(owner_type !== "Address" && {
    joinTables: { tagIds: { table: "taggings", foreignKey: "owner_id", where: { owner_type } } },
  }),
});

export const shopOptions = (type = "Order", order = {}) => ({
  models: {
    order: { table: "papers", where: { type }, ...ownedBy("Paper"), ...order },
    line: ownedBy("Line"),
    address: ownedBy("Address"),
    payment: { softDelete: "deleted_at" },
    setting: { columns: { id: "name" } },
    option: { columns: { id: "name" } },
  },
});

export const SHOP = `
  create table addresses ($id, text text);
  create table papers ($id, type text not null, owner text not null, text text, steps json, deleted_at timestamp,
    billing_id integer references addresses, shipping_id integer references addresses, lock_version integer, updated_at timestamp);
  create table lines ($id, order_id integer not null references papers, origin_id integer references addresses,
    position integer not null, text text, wrapping json, unique (order_id, position));
  create table payments ($id, order_id integer not null, text text, deleted_at timestamp);
  create table remarks ($id, owner_type text not null, owner_id integer not null, text text);
  create table taggings (owner_type text not null, owner_id integer not null, tag_id integer not null);
  create table settings (order_id integer not null references papers, name text not null, text text, primary key (order_id, name));
  create table options (line_id integer not null references lines, name text not null, text text, primary key (line_id, name))`;
