import { lastText } from "../../model/input/envelope.js";
import { malformed, quote } from "../../model/input/request-error.js";
import { parseParams } from "../../model/input/to-params.js";
import { Problem } from "../../model/problem.js";
import { type Data, toArray } from "../../model/shape.js";
import { CANONICAL, cast } from "../../model/types/cast.js";
import { explain } from "../../model/wording.js";
import { queryOf } from "../request/url.js";
import type { Visit } from "./visit.js";

const PER_PAGE = 25;
const MOST_PER_PAGE = 100;
const LAST_PAGE = 1_000_000_000;

export interface Listing {
  readonly page: number;
  readonly perPage: number;
  readonly sort?: string;
  readonly filter: Data;
}

/** Where a page is in its list, as the index view gets it. */
export interface Paging extends Listing {
  readonly total: number;
  readonly pages: number;
  readonly previous?: string;
  readonly next?: string;
}

function wholeNumber(sent: unknown, fallback: number, most: number): number {
  const number = Math.floor(Number(lastText(sent)));
  return number >= 1 ? Math.min(number, most) : fallback;
}

function checkAllowed(verb: string, name: string, allowed: readonly string[]): void {
  if (allowed.includes(name)) return;
  throw malformed(`it cannot ${verb} by ${quote(name)}. Allowed: ${allowed.join(", ") || "no field"}`);
}

function filterOf({ model, options, words }: Visit, sent: unknown): Data {
  if (!sent) return {};
  if (typeof sent !== "object" || Array.isArray(sent)) throw malformed("a filter is written filter[field]=value");
  const entries = Object.entries(sent).flatMap(([name, input]) => {
    checkAllowed("filter", name, toArray(options.filterable));
    const field = model.fields.find((each) => each.name === name);
    const value = field ? cast(field, input, CANONICAL) : lastText(input);
    if (value instanceof Problem) throw malformed(`filter[${name}] ${explain(value, words.site(model, name))}`);
    return value === "" || !toArray(value).length ? [] : [[name, value]];
  });
  return Object.fromEntries(entries);
}

export function listingOf(visit: Visit): Listing {
  const { perPage = PER_PAGE, sortable } = visit.options;
  const query = parseParams(queryOf(visit.req));
  const sort = lastText(query.sort);
  if (sort) checkAllowed("sort", sort.replace(/^-/, ""), [...new Set(["id", ...toArray(sortable)])]);
  return {
    page: wholeNumber(query.page, 1, LAST_PAGE),
    perPage: wholeNumber(query.perPage, perPage, Math.max(perPage, MOST_PER_PAGE)),
    sort,
    filter: filterOf(visit, query.filter),
  };
}

export function pagingOf({ req, base }: Visit, listing: Listing, total: number): Paging {
  const { page, perPage } = listing;
  const pages = Math.max(1, Math.ceil(total / perPage));
  const url = (number: number): string => {
    const query = new URLSearchParams(queryOf(req));
    query.set("page", String(number));
    return `${base}?${query}`;
  };
  const previous = page > 1 ? url(Math.min(page - 1, pages)) : undefined;
  return { ...listing, total, pages, previous, next: page < pages ? url(page + 1) : undefined };
}
