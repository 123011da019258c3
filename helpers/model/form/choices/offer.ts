import { type Choice, checkedChoices } from "../../choices.js";
import type { Field } from "../../shape.js";

/** What one call of `options`, `find` or `search` came to. With neither `choices` nor `failure`, it is still under way. */
export interface Offer {
  choices?: Choice[];
  failure?: { readonly error: unknown };
  /** Resolves when an async call has ended, whether or not it failed. */
  pending?: Promise<void>;
}

export function isWaiting({ choices, failure }: Offer): boolean {
  return !choices && !failure;
}

/** Makes the call, and puts its outcome in `offer`. */
export function fill(offer: Offer, field: Field, call: () => unknown): Offer {
  const take = (given: unknown): void => {
    // A table of choices by another field's value has no entry for a blank.
    offer.choices = !given && field.dependsOn ? [] : checkedChoices(field, given);
  };
  const fail = (error: unknown): void => {
    offer.failure = { error };
  };
  try {
    const given = call();
    if (typeof (given as Promise<unknown> | undefined)?.then !== "function") take(given);
    else offer.pending = Promise.resolve(given).then(take).catch(fail);
  } catch (error) {
    fail(error);
  }
  return offer;
}
