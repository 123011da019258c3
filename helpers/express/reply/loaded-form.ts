import type { Request, Response } from "express";
import { allDone } from "../../model/form/all-done.js";
import { asksForChoices, loadChoices } from "../../model/form/choices/load-choices.js";
import type { FormState } from "../../model/form/form-state.js";
import { withContext } from "../../model/form/in-context.js";
import { isBare } from "../../model/zones.js";
import { contextOf, reportError } from "../settings.js";
import { isUnavailable } from "../status.js";

/** A form that was made without a context gets the request's. The form itself may be shared, so it is left alone. */
export function inContext(req: Request, form: FormState): FormState {
  const context = isBare(form.context) && contextOf(req);
  if (!context) return form;
  const loaded = form.loaded && new Map(form.loaded);
  return Object.assign(withContext(form, context), { loaded });
}

/**
 * The form to give a view, with all that is async in it loaded. It is a promise only if there is something to wait for.
 * What was typed is shown even if loading fails for want of a database.
 */
export function loadedForView(res: Response, form: FormState): FormState | Promise<FormState> {
  // A form that was not submitted may serve many requests, so what one of them loads is not kept on it.
  const own = asksForChoices(form.model) ? inContext(res.req, form.envelope ? form : Object.create(form)) : form;
  const loading = allDone([loadChoices(own), own.keptFiles?.prepare(own)]);
  if (!loading) return own;
  return loading.then(
    () => own,
    (error) => {
      if (!own.envelope || !(own.failure || isUnavailable(error))) throw error;
      reportError(res.req, error);
      if (!own.failure) own.fail(503, "unavailable", error);
      res.status(own.status);
      return own;
    },
  );
}
