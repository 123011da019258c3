import type { FormBuilder } from "../../../builder/form-builder.js";
import { type Content, html } from "../../../builder/html.js";
import type { FormState } from "../../../model/form/form-state.js";
import { pluralName } from "../../../model/inflect.js";
import { humanize } from "../../../model/paths.js";
import type { Stored } from "../../../model/store.js";
import { interpolate } from "../../../model/wording.js";
import { sendDocument } from "../../page/document.js";
import { pageOf } from "../../page/view-helpers.js";
import type { Paging } from "../list-query.js";
import type { View } from "../views.js";
import type { Visit } from "../visit.js";
import { indexContent } from "./index-page.js";
import { recordMarkup, summaryOf } from "./record-markup.js";

interface Parts {
  readonly title: string;
  readonly back?: string;
  readonly actions?: Content;
  readonly content: Content;
}

/** A name that is not given with its plural forms is made plural only in English. */
function listTitle({ model, words }: Visit): string {
  const text = words.modelText(model);
  if (typeof text === "object") return interpolate(text, { count: 100 }, words.locale);
  const label = words.modelLabel(model);
  return text && !words.locale.startsWith("en") ? label : humanize(pluralName(label));
}

function indexPage(visit: Visit, forms: readonly FormState[], paging: Paging): Parts {
  const title = listTitle(visit);
  return {
    title,
    actions: html`<a class="kf-submit" href="${visit.path.new()}">${visit.say("new")}</a>`,
    content: indexContent(visit, forms, paging, title),
  };
}

function showPage(visit: Visit, form: FormState): Parts {
  const record = form.record as Stored;
  const remove = pageOf(visit.res).buttonTo(visit.say("delete"), visit.path.show(record.id), {
    method: "delete",
    confirm: visit.say("confirm"),
    class: "kf-button kf-danger",
  });
  return {
    title: summaryOf(form).title,
    back: visit.path.index(),
    actions: html`<a class="kf-submit" href="${visit.path.edit(record)}">${visit.say("edit")}</a>${remove}`,
    content: html`<div class="kf-card">${recordMarkup(form)}</div>`,
  };
}

function formPage(visit: Visit, form: FormState): Parts {
  const { id } = form.root;
  const fields = (f: FormBuilder): Content => [f.errorSummary(), f.inputs(), f.submit()];
  return {
    title: visit.say(id === undefined ? "new" : "edit_title"),
    back: id === undefined ? visit.path.index() : visit.path.show(form.record as Stored),
    // These pages have only the default theme's stylesheet.
    content: pageOf(visit.res).formFor(form, { theme: "default", html: { class: "kf-card" } }, fields),
  };
}

/** The pages that a resource has before any template is written. */
export function sendDefaultPage(visit: Visit, view: View, notice: string | undefined): void {
  const { title, back, actions, content } =
    view.name === "index"
      ? indexPage(visit, view.forms, view.paging)
      : (view.name === "show" ? showPage : formPage)(visit, view.form);
  const main = html`${back && html`<a href="${back}">${visit.say("back")}</a>`}
<header class="kf-bar"><h1>${title}</h1><div class="kf-actions">${actions}</div></header>
${notice && html`<p class="kf-notice" role="status">${notice}</p>`}
${content}`;
  const page = pageOf(visit.res);
  const scripts = view.name !== "index" && page.formScripts();
  sendDocument(visit.res, { locale: visit.words.locale, title, head: page.formStyles(), main, scripts });
}
