import { describe, describeDefaults } from "../../model/describe/describe.js";
import { loadForms } from "../../model/form/choices/load-choices.js";
import type { FormState } from "../../model/form/form-state.js";
import { recordJson, rowJson } from "../../model/form/row-json.js";
import { recallOf } from "../../model/form/submissions/receipt.js";
import { versionOf } from "../../model/form/submissions/versions.js";
import { shapesOf } from "../../model/shape.js";
import type { Stored } from "../../model/store.js";
import { keepPrivate } from "../page/privacy.js";
import { pageOf } from "../page/view-helpers.js";
import { recordReply, textLocaleOf } from "../reply/record-reply.js";
import { wantsJson } from "../reply/refusal.js";
import { listingOf, pagingOf, storeQuery } from "./list-query.js";
import { hasOwnIndex, sendView } from "./views.js";
import type { Visit } from "./visit.js";

export async function index(visit: Visit): Promise<void> {
  const { res, model } = visit;
  await visit.authorize("index");
  // An application's own page or client may use `q` for something else.
  const listing = listingOf(visit, () => visit.options.searchable ?? !(wantsJson(res) || hasOwnIndex(visit)));
  const { records, total } = await visit.options.store.list({
    ...storeQuery(visit, listing),
    scope: await visit.scope(),
  });
  const context = await visit.loadContext();
  if (!wantsJson(res)) {
    const forms = records.map((record) => visit.form(record));
    await loadForms(forms);
    return sendView(visit, { name: "index", records, forms, paging: pagingOf(visit, listing, total) });
  }
  res.json({
    records: records.map((record) => recordJson(model, record, context)),
    versions: Object.fromEntries(records.map((record) => [record.id, versionOf(model, record)])),
    page: listing.page,
    perPage: listing.perPage,
    total,
  });
}

export async function show(visit: Visit): Promise<void> {
  const record = await visit.record("show");
  const context = await visit.loadContext();
  if (wantsJson(visit.res)) visit.res.json(recordReply(visit.res, visit.model, record, context));
  else await sendView(visit, { name: "show", form: visit.form(record) });
}

/** What a page needs to make viewmodels with no form. */
function sendDescription({ res, model, words, options }: Visit, form?: FormState): void {
  keepPrivate(res);
  res.json({
    description: describe(model, words),
    defaults: form ? describeDefaults(model, form.context) : shapesOf(model).map(() => ({})),
    record: form ? rowJson(form.root, false, textLocaleOf(res)) : {},
    version: form?.version,
    csrfToken: pageOf(res).forms.csrfToken(),
    receipts: !!recallOf(options.store),
  });
}

async function sendForm(visit: Visit, record?: Stored): Promise<void> {
  await visit.loadContext();
  const form = visit.form(record);
  if (wantsJson(visit.res)) sendDescription(visit, form);
  else await sendView(visit, { name: record ? "edit" : "new", form });
}

export async function blank(visit: Visit): Promise<void> {
  const { res } = visit;
  if (await visit.may("new")) return sendForm(visit);
  if (res.headersSent || !wantsJson(res)) throw visit.forbidden();
  // A list needs the description too, but its reader has no claim to the defaults.
  await visit.authorize("index");
  sendDescription(visit);
}

export async function edit(visit: Visit): Promise<void> {
  await sendForm(visit, await visit.record("edit"));
}
