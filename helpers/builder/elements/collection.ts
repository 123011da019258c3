import type { Choices } from "../../model/choices.js";
import type { Data } from "../../model/shape.js";
import { UsageError } from "../../model/usage-error.js";
import type { InputOptions } from "../inputs/input-options.js";

/** Reads a value or a label from each item of a collection: a property's name, or a function. */
export type Accessor<Item> = (keyof Item & string) | ((item: Item) => unknown);

export function itemsOf<Item>(collection: Iterable<Item>): Item[] {
  if (typeof collection === "object" && collection && Symbol.iterator in collection) return [...collection];
  const given = (collection as unknown) instanceof Promise ? "a promise. Add await" : String(collection);
  throw new UsageError(`A collection must be an array or another iterable, but it is ${given}.`);
}

export function read<Item>(item: Item, accessor: Accessor<Item>): unknown {
  const found = typeof accessor === "function" ? accessor(item) : item[accessor];
  if (found !== undefined) return typeof found === "function" ? found.call(item) : found;
  throw new UsageError(
    `An item of the collection has no "${accessor}". It has: ${Object.keys(item as object).join(", ")}.`,
  );
}

export function choicesFrom<Item>(
  collection: Iterable<Item>,
  value: Accessor<Item>,
  label: Accessor<Item>,
): { value: string; label: string }[] {
  return itemsOf(collection).map((item) => ({
    value: read(item, value) as string,
    label: (read(item, label) ?? "") as string,
  }));
}

/** What `f.input` takes as `collection`. Like simple_form, it reads a record's `id`, and its name, title or label. */
export function collectionChoices(options: InputOptions): Choices | undefined {
  const { collection } = options;
  const [value, label] = [options.valueMethod, options.labelMethod] as (Accessor<Data> | undefined)[];
  if (!collection) return undefined;
  if (!(Symbol.iterator in collection || collection instanceof Promise)) return collection as Choices;
  const items = itemsOf(collection as Iterable<Data>);
  const [first] = items;
  const records = typeof first === "object" && first && "id" in first && !("value" in first);
  if (!records && !value && !label) return items as unknown as Choices;
  const itself = (item: Data): unknown => item;
  const named = records && (["name", "title", "label"].find((key) => key in first) ?? "name");
  return choicesFrom(items, value ?? (records ? "id" : itself), label ?? (named || itself));
}
