import type { Shape } from "../shape.js";
import { allDone } from "./all-done.js";
import { asksForChoices, fieldsToLoad, loadChoices } from "./choices/load-choices.js";
import { Offers } from "./choices/offers.js";
import type { FormState } from "./form-state.js";

/**
 * Fetches something that rules or rendering need, and keeps it with the form. It is called again whenever the form may
 * have changed, so it asks only for what is missing, and gives undefined if there is nothing to wait for.
 */
type Loader = (form: FormState) => Promise<unknown> | undefined;

const LOADERS: readonly Loader[] = [loadChoices];

/** Undefined if the form has all that it needs, so that a caller can go on without waiting. */
export function loadForm(form: FormState): Promise<void> | undefined {
  return allDone(LOADERS.map((load) => load(form)));
}

/** Loads the forms of a page of records, which have one context, so that `display` gives labels. They share each query. */
export async function loadForms(forms: readonly FormState[]): Promise<void> {
  const loaded = new Map<object, unknown>();
  for (const form of forms) form.loaded = loaded;
  if (forms[0]) new Offers(forms[0]).findAll(forms.flatMap(fieldsToLoad));
  await allDone(forms.map(loadForm));
}

/** Whether a form of this model may have something to load before anything is submitted. */
export function needsLoading(model: Shape): boolean {
  return asksForChoices(model);
}
