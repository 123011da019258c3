import ko from "knockout";
import { nextKey } from "../../model/row-edits.js";
import { type Data, type Id, type Shape, toArray } from "../../model/shape.js";
import { alike } from "../../model/types/cast.js";
import { reserveNames } from "./api.js";
import { construct, findClass, type Mapping, type ViewModelClass } from "./classes.js";
import { FieldSlot } from "./field-slot.js";
import { hideMapping, isLiteral, isValues, mapValues, observableFor, unshared } from "./mapped.js";
import { lazyProperties, slotOf } from "./observable-state.js";
import { nodeOf, RowNode } from "./row-node.js";
import { RowsSlot } from "./rows-slot.js";
import { keyedRows, restoreInput } from "./snapshot.js";
import type { Tree } from "./tree.js";

/** Where a row's viewmodel comes from, and where the row goes. */
export interface Building {
  /** A ready instance. It keeps the values that it has, and is given the rest. */
  readonly viewmodel?: Data;
  readonly class?: ViewModelClass;
  readonly mapping?: Mapping;
  /** The instance's own values are only defaults. On a page that answers a submission, that is assumed. */
  readonly overwrite?: boolean;
  readonly collection?: RowsSlot;
  readonly key?: string;
}

/** What a mapping has under a collection's name, or at its top for the root. */
type Hooks = Partial<Record<"create" | "update", (options: { data: Data; parent: unknown; target?: Data }) => Data>>;

const mappings = new WeakMap<RowNode, Mapping>();

function hooksOf({ row, name }: RowsSlot): Hooks {
  return mappings.get(row)?.[name] ?? {};
}

/** As in knockout-mapping, options under a member's name hold at every depth. */
function inheritedMapping({ row }: RowsSlot): Mapping {
  const { copy: _copy, ignore: _ignore, observe: _observe, ...inherited } = mappings.get(row) as Mapping;
  return inherited;
}

/** A record's id, its fields with their defaults, and what else the page put in the JSON. */
function ownValues(tree: Tree, shape: Shape, data: Data): Data {
  const { _key, _raw, _destroy, _identity, _version, _files, _flagged, ...values }: Data = { id: null, ...data };
  const defaults = tree.defaultsOf(shape);
  for (const { name } of shape.associations) delete values[name];
  for (const field of shape.fields) {
    values[field.name] = tree.load(field, (data[field.name] === undefined ? defaults : data)[field.name]);
  }
  return values;
}

/** What a constructor or a hook is given: the values with the live rows below them. */
function wholeValues(tree: Tree, shape: Shape, data: Data): Data {
  const values = ownValues(tree, shape, data);
  for (const { name, many, model } of shape.associations) {
    const rows = keyedRows(data[name]).map(([, each]) => wholeValues(tree, model, each));
    values[name] = many ? rows : (rows[0] ?? null);
  }
  return values;
}

/** Makes a collection's rows. Those that the page made itself stand for the record's, by id or else in order. */
function fillRows(slot: RowsSlot, data: Data, overwrite: boolean): void {
  const listed = keyedRows(data[slot.name]);
  const items = toArray<Data>(slot.value.peek() as Data);
  const idOf = (item: Data): string | undefined => ko.unwrap(item.id)?.toString();
  const ids = new Set(items.map(idOf).filter(Boolean));
  const byId = new Map(listed.map((entry) => [idOf(entry[1]), entry]));
  const unclaimed = listed.filter(([, values]) => !ids.has(idOf(values)));
  slot.freshKey = nextKey(listed.map(([key]) => key));
  const rows = items.map((item) => {
    const [key, values] = (idOf(item) ? byId.get(idOf(item)) : unclaimed.shift()) ?? [];
    const given = overwrite && values;
    if (isValues(item)) return slot.create(given || { ...values, ...item }, {}, key);
    // `ko.mapping.fromJS` on a parent makes bare objects of its rows, though these have a class of their own.
    return isLiteral(item) && (hooksOf(slot).create || findClass(slot.member.model.name))
      ? slot.create(given || { ...values, ...ko.toJS(item) }, {}, key)
      : slot.create(values ?? {}, { viewmodel: item, overwrite: !!given }, key);
  });
  for (const [key, values] of unclaimed) {
    if (overwrite || !items.length || values.id != null) rows.push(slot.create(values, {}, key));
  }
  slot.start(rows);
}

/** Takes the viewmodel's observables for the id and the fields. */
function adoptFields(row: RowNode, data: Data, overwrite: boolean): void {
  const { viewmodel } = row;
  row.id = observableFor(viewmodel, "id", data.id) as ko.Observable<Id | null>;
  if (data.id != null) row.id(data.id as Id);
  // On a form that is still to be filled in, a blank says nothing, and the instance's default stands.
  const blanksCount = data.id != null || row.tree.isAnswer;
  for (const slot of row.fields) {
    const { name, member, rendered } = slot;
    if (slotOf(slot.value) && !(name in viewmodel)) continue;
    const own = observableFor(viewmodel, name, rendered, member.list);
    if (own === slot.value) continue;
    const stated = overwrite && (toArray(rendered).length || (blanksCount && name in data));
    const yields = own.peek() === undefined || (stated && !alike(member, rendered, own.peek()));
    if (yields && ko.isWriteableObservable(own)) own(unshared(rendered));
    slot.adopt(own);
  }
}

/** Runs a class's constructor over the mapped members, and takes over what it put in their place. */
function instantiate(row: RowNode, Class: ViewModelClass, data: Data): void {
  const seed = row.viewmodel;
  // Rows are made when they are first read, so that they get the instance as their parent.
  const fillers = row.collections.map((slot) => {
    const fill = (instance: Data): unknown => {
      row.viewmodel = instance;
      fillRows(slot, data, true);
      return slot.value;
    };
    slot.paused = true;
    return [slot.name, fill];
  });
  Object.defineProperties(seed, lazyProperties(Object.fromEntries(fillers), Object));
  const instance = construct(Class, wholeValues(row.tree, row.shape, data), seed);
  row.viewmodel = instance;
  hideMapping(instance);
  adoptFields(row, data, true);
  for (const slot of row.collections) {
    const own = observableFor(instance, slot.name, null, slot.member.many);
    Object.defineProperty(instance, slot.name, { enumerable: true });
    if (own !== slot.value) slot.adopt(own);
    slot.paused = false;
    if (toArray(own.peek()).some((item) => nodeOf(item)?.collection === slot)) slot.follow();
    else fillRows(slot, data, true);
  }
}

function fromHooks({ tree, shape, collection }: RowNode, data: Data, building: Building): Data | undefined {
  const { create, update }: Hooks = collection ? hooksOf(collection) : { ...building.mapping };
  if (building.class || !(create || update)) return undefined;
  const options = { data: wholeValues(tree, shape, data), parent: collection?.row.viewmodel };
  const target = create?.(options);
  return update?.({ ...options, target }) ?? target;
}

/** Builds one record's viewmodel, with the shape of the model whatever the data lacks. */
export function buildRow(tree: Tree, shape: Shape, data: Data, building: Building): RowNode {
  const { collection, key, overwrite = tree.isAnswer } = building;
  const row = new RowNode(tree, shape, collection, key);
  if (!collection) tree.root = row;
  row.givenIdentity = data._identity as string | undefined;
  row.version = data._version as string | undefined;
  const made = building.viewmodel ?? fromHooks(row, data, building);
  const Class = made ? (made.constructor as ViewModelClass) : (building.class ?? findClass(shape.name));
  const options = { ...Class?.mapping, ...(collection ? inheritedMapping(collection) : building.mapping) };
  const values = ownValues(tree, shape, data);
  mappings.set(row, options);
  row.viewmodel = made ?? {};
  mapValues(shape, row.viewmodel, values, options);
  reserveNames(row);
  for (const field of shape.fields) {
    row.stored[field.name] = values[field.name];
    row.fields.push(new FieldSlot(row, field, values[field.name]));
  }
  adoptFields(row, data, overwrite && !!made);
  for (const association of shape.associations) {
    const slot = new RowsSlot(row, association.name, association);
    row.collections.push(slot);
    slot.adopt(row.viewmodel[association.name] as ko.Observable<unknown>);
    if (made || !Class) fillRows(slot, data, overwrite);
  }
  if (!made && Class) instantiate(row, Class, data);
  if (data._raw) restoreInput(row, data._raw as Data);
  return row;
}
