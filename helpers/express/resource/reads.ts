import { describe, describeDefaults } from "../../model/describe.js";
import { versionOf } from "../../model/form/form-state.js";
import { recordJson, rowJson } from "../../model/form/row-json.js";
import type { Stored } from "../../model/store.js";
import { recordReply } from "../reply/record-reply.js";
import { wantsJson } from "../reply/refusal.js";
import { listingOf, pagingOf } from "./list-query.js";
import { sendView } from "./views.js";
import type { Visit } from "./visit.js";

export async function index(visit: Visit): Promise<void> {
  const { res, model } = visit;
  await visit.authorize("index");
  const listing = listingOf(visit);
  const { records, total } = await visit.options.store.list({ ...listing, scope: await visit.scope() });
  const context = await visit.loadContext();
  if (!wantsJson(res)) return sendView(visit, { name: "index", records, paging: pagingOf(visit, listing, total) });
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
  if (wantsJson(visit.res)) visit.res.json(recordReply(visit.model, record, context));
  else await sendView(visit, { name: "show", form: visit.form(record) });
}

/** As JSON, it is what a page needs to make viewmodels with no form. */
async function sendForm(visit: Visit, record?: Stored): Promise<void> {
  await visit.loadContext();
  const form = visit.form(record);
  if (!wantsJson(visit.res)) return sendView(visit, { name: record ? "edit" : "new", form });
  visit.res.json({
    description: describe(form.model, form.catalogue),
    defaults: describeDefaults(form.model, form.context),
    record: rowJson(form.root, false),
    version: form.version,
  });
}

export async function blank(visit: Visit): Promise<void> {
  await visit.authorize("new");
  await sendForm(visit);
}

export async function edit(visit: Visit): Promise<void> {
  await sendForm(visit, await visit.record("edit"));
}
