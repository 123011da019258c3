import {
  belongsTo,
  type Definition,
  defineModel,
  type FieldOptions,
  field,
  hasMany,
  hasOne,
  type Id,
  type Model,
  type Values,
} from "knockform";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function same<A, B>(proof: Same<A, B>): void;

const Line = defineModel("line", { size: field.integer({ presence: true, when: { "../kind": "goods" } }) });
type Line = Values<typeof Line>;
const Order = defineModel("order", {
  kind: field.string({ presence: true, normalize: (kind) => kind.toLowerCase() }),
  note: field.text({ presence: true, when: { kind: ["goods", "work"] } }),
  region: field.string({ presence: true, dependsOn: ["kind"], options: () => ["North"] }),
  tags: field.list(field.string(), { when: { kind: "goods", note: true } }),
  main: hasOne(Line, { presence: true, when: { kind: "goods" } }),
  lines: hasMany(Line, { when: { kind: "goods" } }),
  total: field.decimal({ compute: (order: { lines: Line[] }) => order.lines.length * 2 }),
});
same<
  Values<typeof Order>,
  {
    id?: Id;
    kind: string;
    note: string | null;
    region: string;
    tags: string[];
    main: Line | null;
    lines: Line[];
    total: string | null;
  }
>(true);

const kind = field.string();
// @ts-expect-error: there is no such field
defineModel("a", { kind, body: field.text({ when: { knid: "text" } }) });
// @ts-expect-error: one of the names is wrong
defineModel("a", { kind, body: field.text({ presence: true, when: { kind: "text", size: 1 } }) });
// @ts-expect-error: a list is checked too
defineModel("a", { kind, tags: field.list(field.string(), { when: { knid: "text" } }) });
// @ts-expect-error: so is a hasMany
defineModel("a", { kind, lines: hasMany(Line, { when: { knid: "text" } }) });
// @ts-expect-error: and a hasOne
defineModel("a", { kind, line: hasOne(Line, { presence: true, when: { knid: "text" } }) });
// @ts-expect-error: and a belongsTo
defineModel("a", { kind, line: belongsTo(Line, { when: { knid: "text" } }) });
// @ts-expect-error: there is no such field to depend on
defineModel("a", { kind, region: field.string({ dependsOn: ["knid"], options: () => [] }) });
// @ts-expect-error: nor with presence
defineModel("a", { kind, region: field.string({ presence: true, dependsOn: ["knid"], options: () => [] }) });
// @ts-expect-error: a condition is no function
field.text({ when: () => true });
// @ts-expect-error: an integer is not computed as text
field.integer({ compute: () => "many" });
// @ts-expect-error: normalize keeps the type
field.integer({ normalize: (size) => `${size}` });

Order.extend({ gift: field.boolean({ when: { kind: "goods" } }), card: field.text({ when: { gift: true } }) });
// @ts-expect-error: neither the model nor the new fields have it
Order.extend({ gift: field.boolean({ when: { knid: "goods" } }) });

// Names that are not known until run time are left to `defineModel`.
declare const options: FieldOptions<string>;
declare const fields: Record<string, Definition>;
const widened: Definition<string | null> = field.text({ when: { kind: "text" } });
defineModel("a", { kind, body: field.text(options), widened });
export const loose: Model = defineModel("a", fields).extend({ body: field.text({ when: { kind: "text" } }) });
export const make = <F extends Record<string, Definition>>(given: F) => defineModel("a", given);
export const grow = <V, F extends Record<string, Definition>>(model: Model<V>, given: F) => model.extend(given);
export const spread = <F extends Record<string, Definition>>(given: F) => defineModel("a", { ...given, kind });

export const Tree = defineModel("tree", {
  open: field.boolean(),
  branches: hasMany(() => Tree, { when: { open: true } }),
});
