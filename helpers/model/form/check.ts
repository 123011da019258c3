import type { Data } from "../shape.js";
import { readRefresh } from "../wire/choices.js";
import { answerQuestions } from "./answers.js";
import { Offers } from "./choices/offers.js";
import { refreshChoices } from "./choices/refresh.js";
import { reportDroppedInput } from "./derived/dropped-input.js";
import type { FormState } from "./form-state.js";
import { loadForm } from "./loading.js";
import type { Decided } from "./row.js";
import { membersToCheck, stopsMove } from "./steps.js";
import { recallOf } from "./submissions/receipt.js";
import { meetEarlierSave } from "./submissions/repeats.js";
import { hasStaleRow, versionOf } from "./submissions/versions.js";
import { reportTaken, takenWith } from "./taken.js";
import { validate } from "./validate.js";

/** Asks a store that keeps only digests whether it has saved this very submission. */
async function hasSaved(form: FormState): Promise<boolean> {
  const { store } = form;
  const submission = store?.hasSaved && !recallOf(store) && (await form.submission());
  return !!submission && !!(await store?.hasSaved?.(submission));
}

/** Runs the rules of a form that was read, and compares versions. */
export async function checkForm<F extends FormState>(form: F, decided?: Decided): Promise<F> {
  const mayBeCopy = await meetEarlierSave(form);
  const only = form.move && membersToCheck(form, form.move);
  const isUnchecked = form.intent === "edit" && !only?.size;
  if (isUnchecked) await loadForm(form);
  if (readRefresh(form.envelope?.intent)) await refreshChoices(form);
  if (isUnchecked || form.isQuestion) return form;
  const { context, locale, store, record, errors } = form;
  const current = versionOf(form.model, record);
  const stale = form.stale || (current !== undefined && form.version !== current) || hasStaleRow(form.root);
  if (stale && !form.stale && form.intent === "save") form.conflict(record as object);
  form.root.decided = decided;
  const questions = form.envelope?.questions;
  if (questions) await answerQuestions(form, questions);
  // The answers to a query are sent in its page, and those to a post alone.
  if (!questions || form.reading.isQuery) await loadForm(form);
  if (questions) return form;
  const offers = new Offers(form);
  const earlier = new Set(errors.entries);
  await validate(form.root, errors, { context, locale, store, stale, offers, only });
  if (!stale) reportDroppedInput(form);
  if (only) errors.retain((entry) => earlier.has(entry) || stopsMove(form, only, entry.row, entry.name));
  form.checked = true;
  // The second copy of a submission finds its own work in the way: a newer version, or a value now taken.
  if (errors.size && form.intent === "save" && (mayBeCopy || (await hasSaved(form)))) {
    form.replayed = true;
    form.stale = false;
    errors.entries.length = 0;
  }
  return form;
}

/** Holds `uniqueness` rules against the values of `set`. A store that keeps receipts does so itself, as it saves. */
export async function checkWithSet(form: FormState, set: Data | undefined): Promise<void> {
  const taken = recallOf(form.store) ? [] : await takenWith(form, set);
  if (taken.length && !(await hasSaved(form))) for (const question of taken) reportTaken(form, question);
}
