import {
  defineModel,
  defineRule,
  defineType,
  field,
  hasMany,
  hasOne,
  type Id,
  type StoredFile,
  type Values,
} from "knockform";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function same<A, B>(proof: Same<A, B>): void;

const percent = defineType("percent", { parse: (text) => Number(text) });
const Line = defineModel("line", { name: field.string({ presence: true }), quantity: field.integer() });
type Line = Values<typeof Line>;
const Order = defineModel("order", {
  title: field.string({ presence: true }),
  note: field.text({ presence: true, if: { paid: true } }),
  paid: field.boolean(),
  total: field.decimal({ presence: true, currency: "EUR" }),
  at: field.datetime({ timeZone: "UTC" }),
  discount: percent(),
  tags: field.list(field.integer()),
  secret: field.password({ presence: true }),
  scan: field.file(),
  lines: hasMany(Line),
  extra: hasOne(Line),
  main: hasOne(Line, { presence: true }),
});

same<Line, { id?: Id; name: string; quantity: number | null }>(true);
same<
  Values<typeof Order>,
  {
    id?: Id;
    title: string;
    note: string | null;
    paid: boolean | null;
    total: string;
    at: string | null;
    discount: number | null;
    tags: number[];
    secret?: string;
    scan?: File | StoredFile | null;
    lines: Line[];
    extra: Line | null;
    main: Line;
  }
>(true);

const form = await Order.parse("");
if (form.ok) same<typeof form.values, Values<typeof Order>>(true);
else {
  same<typeof form.values.title, string | null>(true);
  same<typeof form.values.tags, number[]>(true);
  same<(typeof form.values.lines)[number]["name"], string | null>(true);
}

const Category = defineModel("category", {
  name: field.string({ presence: true }),
  children: hasMany(() => Category),
  next: hasOne(() => Category),
  lines: hasMany<Line>(() => Line),
});
type Category = Values<typeof Category>;
same<Category["children"][number]["children"][number]["name"], string>(true);
same<NonNullable<Category["next"]>["name"], string>(true);
same<Category["lines"], Line[]>(true);

const [Picked, Omitted, Extended] = [Line.pick("name"), Line.omit("name"), Line.extend({ name: field.integer() })];
same<keyof Values<typeof Picked>, "id" | "name">(true);
same<keyof Values<typeof Omitted>, "id" | "quantity">(true);
same<Values<typeof Extended>["name"], number | null>(true);

const even = defineRule("isEven", (n: number) => n % 2 === 0);
field.integer({ validate: [even(), (value) => value === null || value > 0] });
field.integer({
  options: (context: { ids: number[] }) => context.ids,
  default: (context: { id: number }) => context.id,
});
hasMany(Line, { rejectIf: (line) => line.quantity === 0, validate: (lines) => lines.length > 1 || "needs two" });

// @ts-expect-error: no such field
form.values.titel;
// @ts-expect-error: no such field
Line.pick("nmae");
// @ts-expect-error: no such field
defineModel("spot", { lat: field.float() }, { allOrNone: ["lat", "lon"] });
// @ts-expect-error: a whole-record rule also runs while a required field is blank
Line.extend({}, { validate: (line) => line.name.length > 1 });
// @ts-expect-error: no such option
field.string({ presense: true });
// @ts-expect-error: no such option beside a right one
field.string({ presence: true, length: { max: 3 } });
// @ts-expect-error: only decimals have a scale
field.integer({ scale: 2 });
// @ts-expect-error: a default of the wrong type
field.integer({ default: "1" });
// @ts-expect-error: a pattern is a RegExp
field.string({ format: "^a$" });
// @ts-expect-error: a datetime needs its zone
field.datetime({ presence: true });
// @ts-expect-error: only a collection has an order
hasOne(Line, { orderBy: "position" });
// @ts-expect-error: no such option
Order.parse("", { recrod: {} });
