import ko from "knockout";
import mapping from "knockout-mapping";
import { type Data, memberOf, type Shape, toArray } from "../../../model/shape.js";
import type { Mapping } from "./classes.js";

/** Where knockout-mapping keeps its notes on a viewmodel. */
export const MAPPING_NOTES = "__ko_mapping__";

/** An object literal, also one from another frame. */
export function isLiteral(item: object): boolean {
  return !Object.getPrototypeOf(Object.getPrototypeOf(item) ?? Object.prototype);
}

/** Plain values, as against an instance that the page wants to keep as the row. */
export function isValues(item: object): boolean {
  return isLiteral(item) && Object.values(item).every((each) => typeof each !== "function");
}

/** An observable array changes its array in place, so it must not share one. */
export function unshared<T>(value: T): T {
  return Array.isArray(value) ? ([...value] as T) : value;
}

export function observe(value: unknown, list?: boolean): ko.Observable<unknown> {
  return (list ? ko.observableArray([...toArray(value)]) : ko.observable(value ?? null)) as ko.Observable<unknown>;
}

/**
 * A member that is a plain property stays one, with the observable behind it. One that the mapping ignores is absent.
 */
export function observableFor(viewmodel: Data, name: string, value: unknown, list?: boolean): ko.Observable<unknown> {
  const getter = Object.getOwnPropertyDescriptor(viewmodel, name)?.get;
  const held = ko.isObservable(getter) ? getter : viewmodel[name];
  if (ko.isObservable(held)) return held;
  const observable = observe(held === undefined ? value : held, list);
  if (name in viewmodel) {
    Object.defineProperty(viewmodel, name, { get: observable, set: observable, enumerable: true, configurable: true });
  }
  return observable;
}

/**
 * Whether knockout-mapping would throw on a value or damage it. It would also map a field's object value as a record.
 */
function isUnmappable(shape: Shape, name: string, value: unknown): boolean {
  if (!value || typeof value !== "object") return value === "hasOwnProperty";
  const hasScalars = Array.isArray(value) && value.some((each) => Object(each) !== each);
  return hasScalars || !!memberOf(shape, name) || JSON.stringify(value).includes('"hasOwnProperty"');
}

/** Whether each of these values will give one observable, and none is an object that could change before then. */
export function isPlain(values: Data, options: Mapping): boolean {
  const { ignore, copy, observe } = mapping.defaultOptions();
  return (
    !Object.keys(options).length &&
    ![ignore, copy, observe].flat().length &&
    Object.keys(values).every((name) => !(name in Object.prototype) && Object(values[name]) !== values[name])
  );
}

/** The plugin's default options that were set after a plain row was built are not for that row. */
export function withoutDefaultOptions(map: () => void): void {
  const present = mapping.defaultOptions();
  mapping.defaultOptions({});
  map();
  mapping.defaultOptions(present);
}

/** Gives a viewmodel the members that it lacks. Rows are left out, because knockout-mapping is slow on arrays. */
export function mapValues(shape: Shape, viewmodel: Data, values: Data, options: Mapping): void {
  const { create: _create, update: _update, key: _key, ...rest } = options;
  const untouched = [options.copy, options.ignore].flat();
  const mappable: Data = {};
  // Only what is listed here comes back from `ko.mapping.toJS`.
  const mappedProperties: Data = {};
  for (const name in values) {
    const value = values[name];
    mappedProperties[name] = true;
    if (viewmodel[name] !== undefined) continue;
    if (untouched.includes(name) || !isUnmappable(shape, name, value)) mappable[name] = value;
    else viewmodel[name] = observe(value, Array.isArray(value));
  }
  for (const { name, many } of shape.associations) {
    mappedProperties[name] = true;
    if (!ko.isObservable(viewmodel[name])) viewmodel[name] = observe(viewmodel[name], many);
  }
  mapping.fromJS(mappable, { ...rest, mappedProperties }, viewmodel);
  hideMapping(viewmodel);
}

/** Keeps knockout-mapping's notes out of `ko.toJS`. */
export function hideMapping(viewmodel: Data): void {
  Object.defineProperty(viewmodel, MAPPING_NOTES, { enumerable: false });
}
