import { lastText } from "../../model/input/envelope.js";
import { malformed, quote } from "../../model/input/request-error.js";
import { parseParams } from "../../model/input/to-params.js";
import { canonicalLocale } from "../../model/language-tags.js";
import { Problem } from "../../model/problem.js";
import { type Data, type Field, toArray } from "../../model/shape.js";
import type { ListQuery } from "../../model/store.js";
import { CANONICAL, cast } from "../../model/types/cast.js";
import { mayBeMisread, queryLocale } from "../../model/types/query-text.js";
import { typeOf } from "../../model/types/type.js";
import { typedDoubt } from "../../model/typing/doubts.js";
import { explain } from "../../model/wording.js";
import { wantsJson } from "../reply/refusal.js";
import { queryOf } from "../request/url.js";
import { isFreeText } from "./pages/record-markup.js";
import type { Visit } from "./visit.js";

const PER_PAGE = 25;
const MOST_PER_PAGE = 100;
const LAST_PAGE = 1_000_000_000;
const LONGEST_SEARCH = 200;

export interface Listing {
  readonly page: number;
  readonly perPage: number;
  readonly sort?: string;
  readonly filter: Data;
  /** The words that were searched for. */
  readonly q?: string;
}

/** Where a page is in its list, as the index view gets it. */
export interface Paging extends Listing {
  readonly total: number;
  readonly pages: number;
  readonly previous?: string;
  readonly next?: string;
  /** The address of the first page, with these parameters changed. Null takes one out. */
  url(changes?: Readonly<Record<string, string | number | null>>): string;
  /** The address that sorts by a field, or the other way if it is sorted so already, and the value for `aria-sort`. */
  sortLink(name: string): { readonly url: string; readonly order?: "ascending" | "descending" };
}

function wholeNumber(sent: unknown, fallback: number, most: number): number {
  const number = Math.floor(Number(lastText(sent)));
  return number >= 1 ? Math.min(number, most) : fallback;
}

function checkAllowed(verb: string, name: string, allowed: readonly string[]): void {
  if (allowed.includes(name)) return;
  throw malformed(`it cannot ${verb} by ${quote(name)}. Allowed: ${allowed.join(", ") || "no field"}`);
}

/** What a search form says of the control that a filter came from. */
function controlOf(field: Field, sent: Data): unknown {
  return Object.entries(Object(sent._controls)).find(([key]) => key.endsWith(`.${field.name}`))?.[1];
}

/** A search form writes numbers and dates in its page's language, except in the number inputs that it names. */
function localeOfFilter({ req, res, words }: Visit, field: Field, sent: Data): string {
  if (controlOf(field, sent) === "number" || wantsJson(res)) return CANONICAL;
  const input = sent[field.name];
  const shown = canonicalLocale(lastText(sent._locale) ?? "");
  if (shown) return queryLocale(field, input, shown);
  const query = new URLSearchParams(queryOf(req));
  const isFromForm = query.has("commit") || query.has("button");
  // A link writes `1.234` as a program does, and it is that number wherever the field can hold it.
  const mayBeFraction = /float|exact/.test(typeOf(field).number ?? "") && mayBeMisread(field, words.locale);
  if (!isFromForm && mayBeFraction && !(cast(field, input, CANONICAL) instanceof Problem)) return CANONICAL;
  return queryLocale(field, input, words.locale);
}

function castFilter(visit: Visit, field: Field, sent: Data): unknown {
  const [input, locale] = [sent[field.name], localeOfFilter(visit, field, sent)];
  const isTyped = typeof input === "string" && controlOf(field, sent) === "text";
  return (isTyped && typedDoubt(typeOf(field), input, "", locale)) || cast(field, input, locale);
}

function filterOf(visit: Visit, sent: unknown): Data {
  const { model, options, words } = visit;
  if (!sent) return {};
  if (typeof sent !== "object" || Array.isArray(sent)) throw malformed("a filter is written filter[field]=value");
  const entries = Object.entries(sent).flatMap(([name, input]) => {
    // A form's own names, such as `_locale` and the search box of a lookup, are no filters.
    if (name.startsWith("_") && !model.fields.some((each) => each.name === name)) return [];
    checkAllowed("filter", name, toArray(options.filterable));
    const field = model.fields.find((each) => each.name === name);
    const value = field ? castFilter(visit, field, sent as Data) : lastText(input);
    if (value instanceof Problem)
      throw malformed(`filter[${name}] ${explain(value, words.messageContext(model, name))}`);
    return value === "" || !toArray(value).length ? [] : [[name, value]];
  });
  return Object.fromEntries(entries);
}

/** The fields that `q` looks in. They are among those that a filter can look in, so a search tells nothing more. */
export function searchedFields({ model, options }: Visit): string[] {
  if (options.searchable === false) return [];
  const names = toArray(options.filterable).filter((name) =>
    model.fields.some((field) => field.name === name && !field.list && isFreeText(field)),
  );
  return options.store.canSearch ? names : names.slice(0, 1);
}

function searchOf(visit: Visit, sent: unknown): string | undefined {
  const text = searchedFields(visit).length ? lastText(sent)?.trim() : undefined;
  if (text && text.length > LONGEST_SEARCH) throw malformed(`a search has at most ${LONGEST_SEARCH} characters`);
  return text || undefined;
}

/** A store that cannot search is given the words as a filter. */
export function storeQuery(visit: Visit, { q, ...listing }: Listing): ListQuery {
  const fields = searchedFields(visit);
  if (!q) return listing;
  if (visit.options.store.canSearch) return { ...listing, search: { text: q, fields } };
  return { ...listing, filter: { ...listing.filter, [fields[0] as string]: q } };
}

export function listingOf(visit: Visit, isSearchable: () => boolean): Listing {
  const { perPage = PER_PAGE, sortable } = visit.options;
  const query = parseParams(queryOf(visit.req));
  const sort = lastText(query.sort);
  if (sort) checkAllowed("sort", sort.replace(/^-/, ""), [...new Set(["id", ...toArray(sortable)])]);
  return {
    page: wholeNumber(query.page, 1, LAST_PAGE),
    perPage: wholeNumber(query.perPage, perPage, Math.max(perPage, MOST_PER_PAGE)),
    sort,
    filter: filterOf(visit, query.filter),
    q: query.q && isSearchable() ? searchOf(visit, query.q) : undefined,
  };
}

export function pagingOf({ req, base }: Visit, listing: Listing, total: number): Paging {
  const { page, perPage, sort } = listing;
  const pages = Math.max(1, Math.ceil(total / perPage));
  const url: Paging["url"] = (changes) => {
    const query = new URLSearchParams(queryOf(req));
    for (const [name, value] of Object.entries({ page: null, ...changes })) {
      if (value === null) query.delete(name);
      else query.set(name, String(value));
    }
    return (base || "/") + (query.size ? `?${query}` : "");
  };
  const sortLink: Paging["sortLink"] = (name) => ({
    url: url({ sort: sort === name ? `-${name}` : name }),
    order: sort === name ? "ascending" : sort === `-${name}` ? "descending" : undefined,
  });
  const previous = page > 1 ? url({ page: Math.min(page - 1, pages) }) : undefined;
  const next = page < pages ? url({ page: page + 1 }) : undefined;
  return { ...listing, total, pages, previous, next, url, sortLink };
}
