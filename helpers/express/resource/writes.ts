import { checkForm, checkWithSet } from "../../model/form/check.js";
import type { Form } from "../../model/form/form.js";
import type { FormState } from "../../model/form/form-state.js";
import type { Sender } from "../../model/form/submissions/receipt.js";
import type { Stored } from "../../model/store.js";
import { formSaved } from "../reply/form-saved.js";
import { wantsJson } from "../reply/refusal.js";
import { answerWithoutView, refuseForm } from "../reply/render-form.js";
import { type Failure, readParams, typedForm, unloadedForm } from "../request/read-form.js";
import { reportError } from "../settings.js";
import { isAnswer, isUnavailable } from "../status.js";
import { announce } from "./live/events.js";
import { leaveNotice } from "./notice.js";
import type { Action } from "./options.js";
import { sendView } from "./views.js";
import type { Visit } from "./visit.js";

function failureOf(error: unknown): Failure {
  if (isAnswer(error)) throw error;
  return isUnavailable(error) ? [503, "unavailable", error] : [500, "failed", error];
}

async function sendAsTyped(visit: Visit, form: FormState, mayShow = true): Promise<void> {
  const { req, res } = visit;
  if (answerWithoutView(res, form)) return;
  if (!mayShow) return refuseForm(res, form);
  try {
    await sendView(visit, { name: form.persisted ? "edit" : "new", form });
  } catch (error) {
    // A view may need the record or the database that is missing.
    if (!form.failure) throw error;
    reportError(req, error);
    refuseForm(res, form);
  }
}

/**
 * Whether `authorize` allows the action with no more to go by than a record's id. An answer that rests on another value
 * counts as no, because a missing `record.owner_id` would equal the missing user id of a visitor who is not signed in.
 */
async function mayByIdAlone(visit: Visit, action: Action, record: Stored | undefined): Promise<boolean> {
  let readsMore = false;
  const noting = <T>(result: T, name: string | symbol = ""): T => {
    readsMore ||= typeof name === "string" && name !== "id";
    return result;
  };
  const watched =
    record &&
    new Proxy(record, {
      get: (target, name) => noting(Reflect.get(target, name), name),
      has: (target, name) => noting(name in target, name),
      ownKeys: (target) => noting(Reflect.ownKeys(target)),
    });
  return (await visit.may(action, watched).catch(() => false)) && !readsMore;
}

/** Gives back what was typed when the record, or what is needed to judge it, could not be loaded. */
async function sendUnloaded(visit: Visit, action: "create" | "update", failure: Failure): Promise<void> {
  const { req, model, context } = visit;
  const id = action === "update" ? visit.id : undefined;
  // A default may throw for want of its context, and the failure is then what to tell.
  const form = await unloadedForm(req, model, { context }, id, failure).catch((error) =>
    Promise.reject(failure[2] ?? error),
  );
  if (!form.envelope) throw failure[0] === 404 && form.status !== 403 ? visit.notFound() : form.failure?.cause;
  const record = form.record as Stored | undefined;
  // A form's page holds choices, a lookup's results and locals, so it is only for those who could have opened one.
  const mayShow =
    !wantsJson(visit.res) &&
    ((await mayByIdAlone(visit, action, record)) || (await visit.may("new").catch(() => false)));
  if (!visit.res.headersSent) await sendAsTyped(visit, form, mayShow);
}

async function store(visit: Visit, form: FormState & Form): Promise<Stored | null> {
  const { req, options } = visit;
  try {
    if (form.failure) return null;
    const scope = await visit.scope();
    await checkForm(form, { scope, awaitsSet: !!options.set });
    const set = form.ok ? await options.set?.(req, form) : undefined;
    if (form.ok && options.set) await checkWithSet(form, set);
    return form.ok ? await options.store.save(form, { set, scope }) : null;
  } catch (error) {
    form.fail(...failureOf(error));
    return null;
  }
}

async function save(visit: Visit, action: "create" | "update"): Promise<void> {
  const { req, res, options } = visit;
  let record: Stored | null | undefined;
  try {
    if (action === "update") record = await visit.find();
    if (record !== null) await visit.authorize(action, record);
  } catch (error) {
    const failure = failureOf(error);
    await visit.loadContext().catch(() => undefined);
    return sendUnloaded(visit, action, failure);
  }
  const failure = await visit.loadContext().then(() => undefined, failureOf);
  if (record === null) return sendUnloaded(visit, action, failure ?? [404, "deleted"]);
  const form = await typedForm(req, visit.model, { record, store: options.store, context: visit.context }).catch(
    (error) => Promise.reject(failure?.[2] ?? error),
  );
  if (failure) form.fail(...failure);
  form.sender = { ...(form.sender as Sender), scope: () => visit.scope(), mayRead: (found) => visit.mayRead(found) };
  const saved = await store(visit, form);
  // `authorize` may have answered by itself when it was asked about an earlier save's record.
  if (res.headersSent) return;
  if (!saved) return sendAsTyped(visit, form);
  announce(visit, saved.id, record);
  leaveNotice(visit, record ? "updated" : "created");
  formSaved(res, form, saved, (await options.location?.(saved, req)) ?? visit.path.show(saved));
}

export const create = (visit: Visit): Promise<void> => save(visit, "create");
export const update = (visit: Visit): Promise<void> => save(visit, "update");

export async function destroy(visit: Visit): Promise<void> {
  const { req, res, options } = visit;
  await readParams(req);
  const record = await visit.record("destroy");
  if (!(await options.store.delete(record.id, { scope: await visit.scope() }))) throw visit.notFound();
  announce(visit, record.id, record);
  leaveNotice(visit, "destroyed");
  if (wantsJson(res)) res.status(204).end();
  else res.redirect(303, visit.path.index());
}
