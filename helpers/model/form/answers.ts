import { fileLimits } from "../input/limits.js";
import { malformed, quote } from "../input/request-error.js";
import { answerChoices, answerLabels, answerSearch } from "./choices/choice-answers.js";
import { answerComputed, answerNormalized } from "./derived/computed-answer.js";
import type { FormState } from "./form-state.js";
import { answerDefaults } from "./fresh-defaults.js";

/** Answers one kind of question that a page's script asks about its form. The result is sent as JSON. */
type Answerer = (form: FormState, question: string) => unknown;

/** By the name that `core.ask` gives a question. */
const ANSWERERS: Readonly<Record<string, Answerer>> = {
  choices: answerChoices,
  labels: answerLabels,
  search: answerSearch,
  computed: answerComputed,
  normalized: answerNormalized,
  defaults: answerDefaults,
  limits: ({ reading }) => fileLimits(reading.limits),
};

/** A request with questions is a check that runs no rules. */
export async function answerQuestions(form: FormState, questions: ReadonlyMap<string, string>): Promise<void> {
  form.loaded ??= new Map();
  const answers: Record<string, unknown> = {};
  for (const [name, question] of questions) {
    if (!Object.hasOwn(ANSWERERS, name)) throw malformed(`${quote(name)} is not a known question`);
    answers[name] = await ANSWERERS[name]?.(form, question);
  }
  form.answers = answers;
}
