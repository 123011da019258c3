import type { Data } from "../shape.js";
import { readRefresh } from "../wire/choices.js";
import { answerQuestions } from "./answers.js";
import { loadChoices } from "./choices/load-choices.js";
import { Offers } from "./choices/offers.js";
import { refreshChoices } from "./choices/refresh.js";
import { reportDroppedInput } from "./derived/dropped-input.js";
import type { FormState } from "./form-state.js";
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

/** Whether someone has saved since the visitor's page was rendered. A save is then a conflict. */
function compareVersions(form: FormState): boolean {
  if (form.stale) return true;
  const current = versionOf(form.model, form.record);
  const stale = (current !== undefined && form.version !== current) || hasStaleRow(form.root);
  if (stale && form.intent === "save") form.conflict(form.record as object);
  return stale;
}

/** `only` has the members of the root that a change of step checks. */
async function checkRules(form: FormState, stale: boolean, only: ReadonlySet<string> | undefined): Promise<void> {
  const { context, locale, store, errors } = form;
  const earlier = new Set(errors.entries);
  await validate(form.root, errors, { context, locale, store, stale, offers: new Offers(form), only });
  if (!stale) reportDroppedInput(form);
  if (only) errors.retain((entry) => earlier.has(entry) || stopsMove(form, only, entry.row, entry.name));
  form.checked = true;
}

/** Does what the request of a form that was read asks for: an edit, the answers to questions, or a run of the rules. */
export async function checkForm<F extends FormState>(form: F, decided?: Decided): Promise<F> {
  const mayBeCopy = await meetEarlierSave(form);
  const only = form.move && membersToCheck(form, form.move);
  if (form.intent === "edit" && !only?.size) {
    await loadChoices(form);
    if (readRefresh(form.envelope?.intent)) await refreshChoices(form);
    return form;
  }
  if (form.asksAboutToken) return form;
  const stale = compareVersions(form);
  form.root.decided = decided;
  const questions = form.envelope?.questions;
  if (questions) {
    await answerQuestions(form, questions);
    // The answers to a query are sent in its page, and those to a post alone.
    if (form.reading.isQuery) await loadChoices(form);
    return form;
  }
  await loadChoices(form);
  await checkRules(form, stale, only);
  // A repeated submission gets errors from its own first save, such as a newer version or a taken value.
  if (form.errors.size && form.intent === "save" && (mayBeCopy || (await hasSaved(form)))) {
    form.replayed = true;
    form.stale = false;
    form.errors.clear();
  }
  return form;
}

/** Holds `uniqueness` rules against the values of `set`. A store that keeps receipts does so itself, as it saves. */
export async function checkWithSet(form: FormState, set: Data | undefined): Promise<void> {
  const taken = recallOf(form.store) ? [] : await takenWith(form, set);
  if (taken.length && !(await hasSaved(form))) for (const question of taken) reportTaken(form, question);
}
