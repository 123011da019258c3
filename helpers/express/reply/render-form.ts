import type { Response } from "express";
import { missingHelpers } from "../../eta/missing-helpers.js";
import type { Form } from "../../model/form/form.js";
import { type FormState, stateOf } from "../../model/form/form-state.js";
import { RequestError } from "../../model/input/request-error.js";
import { UsageError } from "../../model/usage-error.js";
import { respellings } from "../../model/value-texts.js";
import { checkArgument, reportError, settingsOf } from "../settings.js";
import { answerLibrary, unsavedStatus } from "./libraries.js";
import { loadedForView } from "./loaded-form.js";
import { recordReply, textLocaleOf } from "./record-reply.js";
import { sendRefusal, wantsJson } from "./refusal.js";

/** The errors after which there is no record that the visitor could go on with. */
const WITHOUT_RECORD = ["deleted", "saved_already"];

function formJson(res: Response, form: FormState): object {
  const { model, errors, record, context, earlier } = form;
  if (errors.entries.some(({ path, problem }) => path === "base" && WITHOUT_RECORD.includes(problem.code))) {
    return { errors, record: null };
  }
  // A page that is about to change its language asks for texts in the new one.
  const [from, to] = [form.reading.locale, textLocaleOf(res)];
  const texts = to && to !== from ? respellings(form.root, from, to) : undefined;
  return {
    errors,
    texts,
    answers: form.answers,
    step: form.move && form.step,
    ...(form.stale && record && { ...recordReply(res, model, record, context), earlier }),
  };
}

/** Answers with the reason alone, for a form that cannot be shown. */
export function refuseForm(res: Response, form: FormState): void {
  sendRefusal(res, { status: form.status, message: form.errors.fullMessages().join(" ") }, form.locale);
}

/** Sets the status, and answers unless that takes a view. It gives whether it has answered. */
export function answerWithoutView(res: Response, form: FormState): boolean {
  const { failure } = form;
  if (failure && failure.status >= 500 && failure.cause !== undefined) reportError(res.req, failure.cause);
  res.status(form.status === 200 ? unsavedStatus(res) : form.status);
  answerLibrary(res, "form");
  if (wantsJson(res)) res.json(formJson(res, form));
  else if (failure && (!form.intent || form.reading.isQuery)) refuseForm(res, form);
  else return false;
  return true;
}

/**
 * Answers with a form: the view, which gets it as `form`, or its errors as JSON. The status is the form's.
 * @example
 * if (!form.ok) return renderForm(res, "posts/form", form, { title: "New post" });
 */
export function renderForm<V>(res: Response, view: string, form: Form<V>, locals: object = {}): void {
  checkArgument("renderForm(res, view, form)", res, "render");
  if (typeof view !== "string")
    throw new UsageError('renderForm needs the name of a view: renderForm(res, "form", form).');
  const state = stateOf(form, "renderForm");
  if (answerWithoutView(res, state)) return;
  const fallback = settingsOf(res.req).base === undefined && { ...missingHelpers, ...res.app.locals, ...res.locals };
  const { next } = res.req;
  const render = (shown: FormState): void =>
    res.render(view, { ...fallback, ...locals, form: shown }, (error, page) => {
      if (error instanceof RequestError) sendRefusal(res, error, form.locale);
      else if (error) next?.(error);
      else res.send(page);
    });
  const loaded = loadedForView(res, state);
  if (loaded instanceof Promise) loaded.then(render).catch((error) => next?.(error || new Error("Loading failed.")));
  else render(loaded);
}
