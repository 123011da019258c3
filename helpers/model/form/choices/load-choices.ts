import { joinPath } from "../../paths.js";
import { type Field, isLocked, type Shape, shapesOf } from "../../shape.js";
import { readRefresh } from "../../wire/choices.js";
import { allDone } from "../all-done.js";
import type { FormState } from "../form-state.js";
import { readRow } from "../reading/read-rows.js";
import { Row } from "../row.js";
import { isWaiting, type Offer } from "./offer.js";
import { asStored, type FieldInRow, inRow, Offers } from "./offers.js";
import { isUnchosen, searchText } from "./search-text.js";

/** One request runs no more searches than this, however many search boxes it has text in. */
const MOST_SEARCHES = 10;

const isAsked = ({ options, lookup }: Field): boolean => typeof options === "function" || !!lookup;
const asking = new WeakMap<Shape, boolean>();

/** Whether some field of a model, at any depth, gets its choices from a function. */
export function asksForChoices(model: Shape): boolean {
  const asks = asking.get(model) ?? shapesOf(model).some(({ fields }) => fields.some(isAsked));
  asking.set(model, asks);
  return asks;
}

/** The rows that row templates are made from. */
function blankRows({ root, reading }: FormState): Row[] {
  return shapesOf(root.shape)
    .flatMap(({ associations }) => associations)
    .filter(({ model }) => model.fields.some(isAsked))
    .flatMap((association) => {
      try {
        return readRow(new Row(association.model, root, association), undefined, undefined, reading);
      } catch {
        // A default may need a context that this form lacks. Only rendering such a row is then an error.
        return [];
      }
    });
}

/** All that a page of the form shows choices or labels for. After a conflict, that includes what is stored. */
export function fieldsToLoad(form: FormState): FieldInRow[] {
  if (!asksForChoices(form.model)) return [];
  return [...form.root.all(), ...blankRows(form)].flatMap((row) =>
    row.shape.fields
      .filter(isAsked)
      .flatMap((field) =>
        form.showsStored && row.stored ? [inRow(row, field), asStored(row, field)] : inRow(row, field),
      ),
  );
}

/** The lookups whose results the page shows, by path: the one whose button was pressed, and those with unused text. */
export function searchesOf(form: FormState): Map<string, [Field, text: string]> {
  if (!form.envelope || form.intent === "check") return new Map();
  const pressed = readRefresh(form.envelope.intent);
  const searches: [string, [Field, string]][] = [];
  for (const row of form.root.all()) {
    for (const field of row.shape.fields) {
      const text = field.lookup ? searchText(row, field) : "";
      if (!text || isLocked(field, row.persisted, row.stored?.[field.name])) continue;
      const path = joinPath(row.path, field.name);
      if (path === pressed) searches.unshift([path, [field, text]]);
      else if (isUnchosen(row, field)) searches.push([path, [field, text]]);
    }
  }
  return new Map(searches.slice(0, MOST_SEARCHES));
}

/**
 * Waits until `ask` gives only offers that have an outcome. One answer may call for the next, as in a chain of fields.
 * It rejects if an async call failed. The failure of a plain one is thrown where its choices are used.
 */
export function whenOffered(form: FormState, ask: () => Offer[]): Promise<void> | undefined {
  const offers = [...new Set(ask())];
  const waiting = offers.filter(isWaiting).map(({ pending }) => pending);
  if (waiting.length) return Promise.all(waiting).then(() => whenOffered(form, ask));
  const failed = !form.failure && offers.find(({ failure, pending }) => failure && pending);
  return failed ? Promise.reject(failed.failure?.error) : undefined;
}

/**
 * Loads the choices, labels and search results of every row, and keeps them with the form. It asks only for what is
 * missing, and gives undefined if there is nothing to wait for, so that a caller can go on at once.
 */
export function loadChoices(form: FormState): Promise<void> | undefined {
  if (!asksForChoices(form.model)) return undefined;
  form.loaded ??= new Map();
  const [offers, all, searches] = [new Offers(form), fieldsToLoad(form), [...searchesOf(form).values()]];
  offers.findAll(all);
  return whenOffered(form, () => [
    ...all.map((at) => offers.offer(at)),
    ...searches.map(([field, text]) => offers.lookup(field).search(field, text)),
  ]);
}

/** Loads the forms of a page of records, which have one context, so that `display` gives labels. They share each query. */
export async function loadForms(forms: readonly FormState[]): Promise<void> {
  const loaded = new Map<object, unknown>();
  for (const form of forms) form.loaded = loaded;
  if (forms[0]) new Offers(forms[0]).findAll(forms.flatMap(fieldsToLoad));
  await allDone(forms.map(loadChoices));
}
