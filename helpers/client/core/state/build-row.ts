import ko from "knockout";
import { nextKey } from "../../../model/row-edits.js";
import { type Data, type Id, type Shape, toArray } from "../../../model/shape.js";
import { alike } from "../../../model/types/cast.js";
import { keyedRows, restoreInput } from "../merging/snapshot.js";
import { construct, findClass, type Mapping, type ViewModelClass } from "./classes.js";
import { CollectionState } from "./collection-state.js";
import { FieldState } from "./field-state.js";
import { reserveNames } from "./form-api.js";
import type { FormState } from "./form-state.js";
import { hideMapping, isLiteral, isPlain, isValues, mapValues, observableFor, unshared } from "./mapping.js";
import { lazyProperties, stateOf } from "./observable-state.js";
import { postpone } from "./postpone.js";
import { RowState, rowOf } from "./row-state.js";

/** Where a row's viewmodel comes from, and where the row goes. */
export interface BuildOptions {
  /** A ready instance. It keeps the values that it has, and is given the rest. */
  readonly viewmodel?: Data;
  readonly class?: ViewModelClass;
  readonly mapping?: Mapping;
  /** The instance's own values are only defaults. On a page that answers a submission, that is assumed. */
  readonly overwrite?: boolean;
  readonly collection?: CollectionState;
  readonly key?: string;
}

/** What a mapping has under a collection's name, or at its top for the root. */
type Hooks = Partial<Record<"create" | "update", (options: { data: Data; parent: unknown; target?: Data }) => Data>>;

function hooksOf({ row, name }: CollectionState): Hooks {
  return row.mapping?.[name] ?? {};
}

/** As in knockout-mapping, options under a member's name hold at every depth. */
function inheritedMapping({ row }: CollectionState): Mapping {
  const { copy: _copy, ignore: _ignore, observe: _observe, ...inherited } = row.mapping as Mapping;
  return inherited;
}

/** A record's id, its fields with their defaults, and what else the page put in the JSON. */
function ownValues(formState: FormState, shape: Shape, data: Data): Data {
  const { _key, _raw, _find, _destroy, _identity, _version, _files, _flagged, ...values }: Data = { id: null, ...data };
  const defaults = formState.defaultsOf(shape);
  for (const { name } of shape.associations) delete values[name];
  for (const field of shape.fields) {
    values[field.name] = formState.load(field, (data[field.name] === undefined ? defaults : data)[field.name]);
  }
  return values;
}

/** What a constructor or a hook is given: the values with the live rows below them. */
function wholeValues(formState: FormState, shape: Shape, data: Data): Data {
  const values = ownValues(formState, shape, data);
  for (const { name, many, model } of shape.associations) {
    const rows = keyedRows(data[name]).map(([, each]) => wholeValues(formState, model, each));
    values[name] = many ? rows : (rows[0] ?? null);
  }
  return values;
}

/** Makes a collection's rows. Rows that the page made itself are matched to the record's by id, then by position. */
function fillRows(collection: CollectionState, data: Data, overwrite: boolean): void {
  const listed = keyedRows(data[collection.name]);
  const items = toArray<Data>(collection.value.peek() as Data);
  const idOf = (item: Data): string | undefined => ko.unwrap(item.id)?.toString();
  const ids = new Set(items.map(idOf).filter(Boolean));
  const byId = new Map(listed.map((entry) => [idOf(entry[1]), entry]));
  const unclaimed = listed.filter(([, values]) => !ids.has(idOf(values)));
  collection.freshKey = nextKey(listed.map(([key]) => key));
  const rows = items.map((item) => {
    const [key, values] = (idOf(item) ? byId.get(idOf(item)) : unclaimed.shift()) ?? [];
    const given = overwrite && values;
    if (isValues(item)) return collection.create(given || { ...values, ...item }, {}, key);
    // `ko.mapping.fromJS` on a parent makes bare objects of its rows, though these have a class of their own.
    return isLiteral(item) && (hooksOf(collection).create || findClass(collection.member.model.name))
      ? collection.create(given || { ...values, ...ko.toJS(item) }, {}, key)
      : collection.create(values ?? {}, { viewmodel: item, overwrite: !!given }, key);
  });
  for (const [key, values] of unclaimed) {
    if (overwrite || !items.length || values.id != null) rows.push(collection.create(values, {}, key));
  }
  collection.start(rows);
}

/** Takes the viewmodel's observables for the id and the fields. */
function adoptFields(row: RowState, data: Data, overwrite: boolean): void {
  const { viewmodel } = row;
  row.id = observableFor(viewmodel, "id", data.id) as ko.Observable<Id | null>;
  if (data.id != null) row.id(data.id as Id);
  // On a new form, a blank value in the JSON does not replace the instance's own default.
  const blanksCount = data.id != null || row.formState.isAnswer;
  for (const field of row.fields) {
    const { name, member, rendered } = field;
    if (stateOf(field.value) && !(name in viewmodel)) continue;
    const own = observableFor(viewmodel, name, rendered, member.list);
    if (own === field.value) continue;
    const stated = overwrite && (toArray(rendered).length || (blanksCount && name in data));
    const yields = own.peek() === undefined || (stated && !alike(member, rendered, own.peek()));
    if (yields && ko.isWriteableObservable(own)) own(unshared(rendered));
    field.adopt(own);
  }
}

function makeFields(row: RowState, values: Data, data: Data, overwrite: boolean): void {
  for (const field of row.shape.fields) row.fields.push(new FieldState(row, field, values[field.name]));
  adoptFields(row, data, overwrite);
}

/** Runs a class's constructor over the mapped members, and takes over what it put in their place. */
function instantiate(row: RowState, Class: ViewModelClass, data: Data): void {
  const seed = row.viewmodel;
  // Rows are made when they are first read, so that they get the instance as their parent.
  const fillers = row.collections.map((collection) => {
    const fill = (instance: Data): unknown => {
      row.viewmodel = instance;
      fillRows(collection, data, true);
      return collection.value;
    };
    collection.paused = true;
    return [collection.name, fill];
  });
  Object.defineProperties(seed, lazyProperties(Object.fromEntries(fillers), Object));
  const instance = construct(Class, wholeValues(row.formState, row.shape, data), seed);
  row.viewmodel = instance;
  hideMapping(instance);
  adoptFields(row, data, true);
  for (const collection of row.collections) {
    const own = observableFor(instance, collection.name, null, collection.member.many);
    Object.defineProperty(instance, collection.name, { enumerable: true });
    if (own !== collection.value) collection.adopt(own);
    collection.paused = false;
    if (toArray(own.peek()).some((item) => rowOf(item)?.collection === collection)) collection.follow();
    else fillRows(collection, data, true);
  }
}

function fromHooks(
  { formState, shape, collection }: RowState,
  data: Data,
  buildOptions: BuildOptions,
): Data | undefined {
  const { create, update }: Hooks = collection ? hooksOf(collection) : { ...buildOptions.mapping };
  if (buildOptions.class || !(create || update)) return undefined;
  const options = { data: wholeValues(formState, shape, data), parent: collection?.row.viewmodel };
  const target = create?.(options);
  return update?.({ ...options, target }) ?? target;
}

/** Builds one record's viewmodel, with the shape of the model whatever the data lacks. */
export function buildRow(formState: FormState, shape: Shape, data: Data, buildOptions: BuildOptions): RowState {
  const { collection, key, overwrite = formState.isAnswer } = buildOptions;
  const row = new RowState(formState, shape, collection, key);
  if (!collection) formState.root = row;
  row.givenIdentity = data._identity as string | undefined;
  row.version = data._version as string | undefined;
  const made = buildOptions.viewmodel ?? fromHooks(row, data, buildOptions);
  const Class = made ? (made.constructor as ViewModelClass) : (buildOptions.class ?? findClass(shape.name));
  const options = { ...Class?.mapping, ...(collection ? inheritedMapping(collection) : buildOptions.mapping) };
  const values = ownValues(formState, shape, data);
  row.mapping = options;
  row.viewmodel = made ?? {};
  for (const { name } of shape.fields) row.stored[name] = values[name];
  const map = (): void => mapValues(shape, row.viewmodel, values, options);
  if (collection && !made && !Class && !shape.associations.length && isPlain(values, options)) {
    postpone(row, Object.keys(values), () => {
      map();
      makeFields(row, values, values, false);
    });
    reserveNames(row);
  } else {
    map();
    reserveNames(row);
    makeFields(row, values, data, overwrite && !!made);
  }
  for (const association of shape.associations) {
    const collectionState = new CollectionState(row, association.name, association);
    row.collections.push(collectionState);
    collectionState.adopt(row.viewmodel[association.name] as ko.Observable<unknown>);
    if (made || !Class) fillRows(collectionState, data, overwrite);
  }
  if (!made && Class) instantiate(row, Class, data);
  if (data._raw || data._find) restoreInput(row, data);
  return row;
}
