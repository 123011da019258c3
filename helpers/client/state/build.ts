import ko from "knockout";
import mapping from "knockout-mapping";
import { type Data, type Id, memberOf, type Shape, toArray } from "../../model/shape.js";
import { reservedProperties } from "./api.js";
import { construct, findClass, type Mapping, type ViewModelClass } from "./classes.js";
import { FieldSlot } from "./field-slot.js";
import { NODE, nodeOf, RowNode } from "./row-node.js";
import { RowsSlot } from "./rows-slot.js";
import { restoreInput } from "./snapshot.js";
import type { Tree } from "./tree.js";

/** Where a row's viewmodel comes from, and where the row goes. */
export interface Building {
  /** A ready instance. It keeps the values that it has, and is given the rest. */
  readonly viewmodel?: Data;
  readonly class?: ViewModelClass;
  readonly mapping?: Mapping;
  readonly create?: (options: { data: Data; parent: unknown }) => Data;
  readonly collection?: RowsSlot;
  readonly key?: string;
}

const mappings = new WeakMap<RowNode, Mapping>();

/** As in knockout-mapping, options under a member's name hold at every depth. */
export function mappingOf({ row, name }: RowsSlot): Building {
  const { copy: _copy, ignore: _ignore, observe: _observe, ...inherited } = mappings.get(row) ?? {};
  return { mapping: inherited, create: (inherited[name] as Building | undefined)?.create };
}

/** Plain values, as against an instance that the page wants to keep as the row. The check holds across frames. */
export function isBlankObject(item: unknown): item is Data | null | undefined {
  if (item == null) return true;
  const prototype = Object.getPrototypeOf(item);
  return (
    !(prototype && Object.getPrototypeOf(prototype)) && !Object.values(item).some((each) => typeof each === "function")
  );
}

function without(data: Data, dropped: RegExp): Data {
  const strip = (value: unknown): unknown =>
    Array.isArray(value)
      ? Array.from(value, strip)
      : value && typeof value === "object" && isBlankObject(value) && String(value) === "[object Object]"
        ? without(value, dropped)
        : value;
  return Object.fromEntries(
    Object.entries(data).flatMap(([name, value]) => (dropped.test(name) ? [] : [[name, strip(value)]])),
  );
}

/** A row that the page adds is a new one, even if its values were copied from a stored one. */
export function withoutIds(data: Data): Data {
  return without(data, /^(id|_key)$/);
}

/** The rows of a collection in JSON, with their keys. */
export function keyedRows(rows: unknown): [key: string, data: Data][] {
  return toArray<Data>(rows as Data).flatMap((data, index): [string, Data][] =>
    data._destroy ? [] : [[String(data._key ?? index), data]],
  );
}

/** A member that the mapping copies stays a plain property, with the observable behind it. One that it ignores is absent. */
function observableFor(
  viewmodel: Data,
  name: string,
  value: unknown,
  list: boolean | undefined,
): ko.Observable<unknown> {
  const held = viewmodel[name];
  if (ko.isObservable(held)) return held;
  const start = held === undefined ? value : held;
  const observable = (list ? ko.observableArray([...toArray(start)]) : ko.observable(start)) as ko.Observable<unknown>;
  const plain = {
    get: () => observable(),
    set: (next: unknown) => observable(next),
    enumerable: true,
    configurable: true,
  };
  if (name in viewmodel) Object.defineProperty(viewmodel, name, plain);
  return observable;
}

/** knockout-mapping is given one record's scalars at a time, because it is slow on arrays and mangles some. */
function mapValues(row: RowNode, viewmodel: Data, values: Data, options: Mapping): void {
  const { create: _create, update: _update, key: _key, ...rest } = options;
  const scalars: Data = {};
  const include = [...toArray(options.include)];
  for (const name in values) {
    const value = values[name];
    const member = memberOf(row.shape, name);
    if (name in viewmodel && viewmodel[name] !== undefined) continue;
    // As a value, "hasOwnProperty" makes it throw.
    const safe =
      value === null ||
      (typeof value !== "object" && value !== "hasOwnProperty") ||
      (!member && typeof value === "object");
    if (safe || [options.copy, options.ignore].some((names) => toArray(names).includes(name))) scalars[name] = value;
    else {
      viewmodel[name] = Array.isArray(value) ? ko.observableArray([...value]) : ko.observable(value);
      include.push(name);
    }
  }
  for (const { name, many } of row.shape.associations) {
    if (!ko.isObservable(viewmodel[name]))
      viewmodel[name] = many
        ? ko.observableArray([...toArray(viewmodel[name])])
        : ko.observable(viewmodel[name] ?? null);
    include.push(name);
  }
  mapping.fromJS(scalars, { ...rest, include }, viewmodel);
  Object.defineProperty(viewmodel, "__ko_mapping__", { enumerable: false });
}

/** Makes a collection's rows. Where the page has mapped some itself, those are the rows' viewmodels. */
function fillRows(slot: RowsSlot, data: Data): void {
  const items = toArray<Data>(slot.value.peek() as Data);
  const listed = keyedRows(data[slot.name]);
  const rows = items.length
    ? items.map((item, at) => {
        const [key, values = {}] = listed[at] ?? [];
        return isBlankObject(item)
          ? slot.create({ ...values, ...item }, {}, key)
          : slot.create(values, { viewmodel: item }, key);
      })
    : listed.map(([key, values]) => slot.create(values, {}, key));
  slot.start(rows);
}

/** Takes over what a constructor put in place of the observables that it was given. */
function adoptInstance(row: RowNode, instance: Data, values: Data, data: Data): void {
  row.viewmodel = instance;
  if (instance.id !== row.id && ko.isObservable(instance.id)) row.id = instance.id(row.id.peek()) && instance.id;
  for (const slot of row.fields) {
    const { name, value: given, member } = slot;
    if (instance[name] === given || !(name in instance)) continue;
    const own = observableFor(instance, name, null, member.list);
    // The constructor's value is a default, which stands only where the record has none.
    if (values[name] != null && ko.isWriteableObservable(own)) own(given.peek());
    slot.adopt(own);
  }
  for (const slot of row.collections) {
    const rows = slot.rows.peek();
    const replaced = instance[slot.name] !== slot.value;
    if (replaced) slot.adopt(observableFor(instance, slot.name, null, slot.member.many));
    const items = toArray(slot.value.peek());
    slot.paused = false;
    if (rows.length && items.length && !items.some(nodeOf)) fillRows(slot, data);
    else if (replaced && !items.length) slot.set(rows);
    else slot.follow();
  }
}

/** Builds one record's viewmodel, with the shape of the model whatever the data lacks. */
export function buildRow(tree: Tree, shape: Shape, data: Data, building: Building): RowNode {
  const { collection, create, key } = building;
  const row = new RowNode(tree, shape, collection, key);
  if (!collection) tree.root = row;
  const defaults = tree.defaultsOf(shape);
  const values: Data = { id: null };
  for (const name in data)
    if (!/^_(key|raw|destroy)$/.test(name) && !shape.associations.some((each) => each.name === name))
      values[name] = data[name];
  for (const field of shape.fields) {
    values[field.name] = tree.load(field, data[field.name] === undefined ? defaults[field.name] : data[field.name]);
  }
  const whole = (): Data => {
    const rows = shape.associations.map(({ name, many }) => {
      const kept = keyedRows(data[name]).map(([, each]) => without(each, /^_(key|raw)$/));
      return [name, many ? kept : (kept[0] ?? null)];
    });
    return { ...values, ...Object.fromEntries(rows) };
  };
  const made =
    building.viewmodel ?? (building.class ? undefined : create?.({ data: whole(), parent: collection?.row.viewmodel }));
  const Class = made ? (made.constructor as ViewModelClass) : (building.class ?? findClass(shape.name));
  const options = { ...Class?.mapping, ...building.mapping };
  mappings.set(row, options);
  const seed = made ?? {};
  row.viewmodel = seed;
  // What `create` leaves empty, it has only declared.
  for (const name in values)
    if (made && ko.isWriteableObservable(made[name]) && made[name].peek() === undefined) made[name](values[name]);
  mapValues(row, seed, values, options);
  Object.defineProperty(seed, NODE, { value: row, configurable: true });
  const reserved = reservedProperties();
  for (const name in reserved)
    if (!(name in seed)) Object.defineProperty(seed, name, reserved[name] as PropertyDescriptor);
  row.id = observableFor(seed, "id", values.id, false) as ko.Observable<Id | null>;
  for (const field of shape.fields) {
    const { name } = field;
    const slot = new FieldSlot(row, field, values[name]);
    row.fields.push(slot);
    row.stored[name] = values[name];
    slot.adopt(observableFor(seed, name, values[name], field.list));
  }
  for (const association of shape.associations) {
    const slot = new RowsSlot(row, association.name, association);
    row.collections.push(slot);
    slot.adopt(seed[association.name] as ko.Observable<unknown>);
    fillRows(slot, data);
    slot.paused = !made && !!Class;
  }
  if (!made && Class) adoptInstance(row, construct(Class, whole(), seed), values, data);
  if (data._raw) restoreInput(row, data._raw as Data);
  return row;
}
