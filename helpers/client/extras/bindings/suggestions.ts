import ko from "knockout";
import type { Data } from "../../../model/shape.js";

type Getter = string | ((item: unknown) => unknown);

export interface AutocompleteOptions {
  readonly source?: unknown;
  readonly label?: Getter;
  readonly value?: Getter;
  readonly select?: (value: unknown, item?: unknown) => void;
  readonly minLength?: number;
  readonly delay?: number;
  readonly limit?: number;
}

export interface Suggestion {
  readonly item: unknown;
  readonly label: string;
  readonly value: unknown;
}

function read(item: unknown, getter: Getter): unknown {
  if (typeof getter === "function") return getter(item);
  return typeof item === "object" && item && getter in item ? ko.unwrap((item as Data)[getter]) : item;
}

/** Without case and accents, so that "zur" finds "Zürich". */
function folded(text: string): string {
  return text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .toLowerCase();
}

/** A function does its own searching. */
export function searches({ source }: AutocompleteOptions): boolean {
  return typeof source === "function" && !ko.isObservable(source);
}

/** What the source offers for a text. In a list, the labels that start with it come first. */
export async function suggest(options: AutocompleteOptions, text: string, signal: AbortSignal): Promise<Suggestion[]> {
  const { source, label = "label", value = "value", limit = 50 } = options;
  const search = source as (text: string, options: { signal: AbortSignal }) => unknown;
  const items = (await (searches(options) ? search(text, { signal }) : ko.unwrap(source))) ?? [];
  const all = (items as unknown[]).map((item) => ({
    item,
    label: String(read(item, label)),
    value: read(item, value),
  }));
  if (searches(options)) return all.slice(0, limit);
  const wanted = folded(text);
  const places = all.map((each) => folded(each.label).indexOf(wanted));
  const at = (fits: (place: number) => boolean): Suggestion[] => all.filter((_, index) => fits(places[index] ?? -1));
  return [...at((place) => place === 0), ...at((place) => place > 0)].slice(0, limit);
}
