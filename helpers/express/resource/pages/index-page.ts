/** The parts of the built-in index: a search box, the records and the links to other pages. */
import { formFor } from "../../../builder/form-for.js";
import { type Content, html, raw } from "../../../builder/html.js";
import type { FormState } from "../../../model/form/form-state.js";
import { humanize } from "../../../model/paths.js";
import { toArray } from "../../../model/shape.js";
import type { Stored } from "../../../model/store.js";
import { type Paging, searchedFields } from "../list-query.js";
import type { Visit } from "../visit.js";
import { detailFields, namingField, shortText, summaryOf } from "./record-markup.js";

const USUAL_COLUMNS = 3;

function searchBox(visit: Visit, paging: Paging): Content {
  if (!searchedFields(visit).length) return "";
  const words = visit.say("search");
  const url = paging.url({ q: null });
  const options = { as: false, method: "get", url, html: { role: "search", class: "kf-search" } } as const;
  return formFor({ q: paging.q }, options, (f) => [
    f.searchField("q", { class: "kf-input", "aria-label": words }),
    f.submit(words, { class: "kf-button" }),
  ]);
}

function recordLink(visit: Visit, form: FormState, title: string): Content {
  return html`<a href="${visit.path.show(form.record as Stored)}">${title}</a>`;
}

function plainList(visit: Visit, forms: readonly FormState[]): Content {
  const items = forms.map((form) => {
    const { title, details } = summaryOf(form);
    return html`<li>${recordLink(visit, form, title)}<span class="kf-muted">${details.join(" · ")}</span></li>`;
  });
  return html`<ul class="kf-card kf-list">${items}</ul>`;
}

function heading({ model, options, words }: Visit, paging: Paging, name: string | undefined): Content {
  const field = model.fields.find((each) => each.name === name);
  const label = field ? words.label(model, field) : name ? humanize(name) : words.modelLabel(model);
  if (!name || !toArray(options.sortable).includes(name)) return html`<div role="columnheader">${label}</div>`;
  const { url, order } = paging.sortLink(name);
  const state = order && raw(` aria-sort="${order}"`);
  return html`<div role="columnheader"${state}><a href="${url}">${label}</a></div>`;
}

/** Only a column's heading can have `aria-sort`. Roles make the table, so that each record is an `<li>` as in a plain list. */
function sortableList(visit: Visit, forms: readonly FormState[], paging: Paging, title: string): Content {
  const naming = namingField(visit.model)?.name;
  const sortable = toArray(visit.options.sortable).filter((name) => name !== naming);
  const others = detailFields(visit.model).flatMap(({ name }) =>
    name === naming || sortable.includes(name) ? [] : name,
  );
  const columns = [...sortable, ...others].slice(0, Math.max(USUAL_COLUMNS, sortable.length));
  const rows = forms.map((form) => {
    const cells = columns.map(
      (name) => html`<div role="cell">${name === "id" ? form.root.id : shortText(form, name)}</div>`,
    );
    return html`<li role="none"><div role="row"><div role="rowheader">${recordLink(visit, form, summaryOf(form).title)}</div>${cells}</div></li>`;
  });
  const headings = [naming, ...columns].map((name) => heading(visit, paging, name));
  return html`<div class="kf-card kf-scroll"><div class="kf-table" role="table" aria-label="${title}">
<div role="row">${headings}</div><ul class="kf-list" role="none">${rows}</ul></div></div>`;
}

function emptyList(visit: Visit, { q, filter }: Paging): Content {
  const isNarrowed = !!q || Object.keys(filter).length > 0;
  const way = isNarrowed && html` <a href="${visit.path.index()}">${visit.say("show_all")}</a>`;
  return html`<p class="kf-card kf-muted">${visit.say(isNarrowed ? "no_match" : "none")}${way}</p>`;
}

function pager(visit: Visit, { page, pages, previous, next }: Paging): Content {
  if (!previous && !next) return "";
  const link = (url: string | undefined, rel: string, key: string): Content =>
    url ? html`<a class="kf-button" rel="${rel}" href="${url}">${visit.say(key)}</a>` : html`<span></span>`;
  const place = visit.say("page", { page, pages });
  return html`<nav class="kf-bar" aria-label="${place}">
${link(previous, "prev", "previous")}<span>${place}</span>${link(next, "next", "next")}</nav>`;
}

export function indexContent(visit: Visit, forms: readonly FormState[], paging: Paging, title: string): Content {
  const list = toArray(visit.options.sortable).length ? sortableList : plainList;
  const records = forms.length ? list(visit, forms, paging, title) : emptyList(visit, paging);
  return [searchBox(visit, paging), records, pager(visit, paging)];
}
