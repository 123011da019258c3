import { PAGE_STYLES } from "../../express/page/page-styles.js";
import { html } from "../../index.js";
import {
  type Child,
  type Declaration,
  type FieldDeclaration,
  isSortable,
  listedFields,
  textFields,
  titleField,
} from "../declaration.js";
import { labelOf, titleOf } from "../names.js";
import { indent, lines, member, quote } from "./code.js";

/** It holds a copy of the built-in pages' styles, for the project to change. */
export const LAYOUT = `<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title><%= it.title %></title>
  <%= it.formStyles() %>
  <style>
${indent(indent(PAGE_STYLES.trim()))}
  </style>
</head>
<body class="kf-page">
  <main>
    <% if (it.notice) { %><p class="kf-notice" role="status"><%= it.notice %></p><% } %>
    <%= it.body %>
  </main>
</body>
</html>
`;

function text(words: string): string {
  return String(html`${words}`);
}

function element(start: string, ...content: Parameters<typeof lines>): string {
  return lines(`<${start}>`, indent(lines(...content)), `</${start.split(" ")[0]}>`);
}

function block(opening: string, content: string, closing = "}"): string {
  return lines(`${opening} { %>`, indent(content), `<% ${closing} %>`);
}

interface Heading {
  /** An expression. */
  readonly title: string;
  readonly back?: string;
  readonly actions?: readonly string[];
}

function page({ title, back, actions }: Heading, ...content: Parameters<typeof lines>): string {
  const start = [`<% const title = ${title} %>`, '<% layout("/layouts/application", { title }) %>'];
  const header = element(
    'header class="kf-bar"',
    "<h1><%= title %></h1>",
    actions && element('div class="kf-actions"', actions),
  );
  return `${lines(start, back, header, ...content)}\n`;
}

function backLink({ plural }: Declaration): string {
  return `<a href="<%= it.path.index() %>">All ${text(titleOf(plural).toLowerCase())}</a>`;
}

/** An expression for what the record of a form is called. */
function recordTitle(model: Declaration, form: string): string {
  const field = titleField(model);
  const numbered = `${quote(`${titleOf(model.name)} `)} + ${form}.record.id`;
  return field ? `${form}.display(${quote(field.name)}) || ${numbered}` : numbered;
}

function searchForm(): string {
  const options =
    '{ as: false, method: "get", url: it.paging.url({ q: null }), html: { role: "search", class: "kf-search" } }';
  const controls = lines(
    '<%= f.searchField("q", { class: "kf-input", "aria-label": "Search" }) %>',
    '<%= f.submit("Search", { class: "kf-button" }) %>',
  );
  return block(`<%= it.formFor({ q: it.paging.q }, ${options}, (f) =>`, controls, "})");
}

const SORT_LINK = lines(
  "<% const { url, order } = it.paging.sortLink(name) %>",
  '<th<% if (order) { %> aria-sort="<%= order %>"<% } %>><a href="<%= url %>"><%= label %></a></th>',
);

function recordTable(model: Declaration): string {
  const [title, columns] = [titleField(model), listedFields(model)];
  const heading = (field: FieldDeclaration): string =>
    isSortable(field)
      ? `<% sortBy(${quote(field.name)}, ${quote(labelOf(field.name))}) %>`
      : `<th>${text(labelOf(field.name))}</th>`;
  const headings = [title ? heading(title) : `<th>${text(titleOf(model.name))}</th>`, ...columns.map(heading)];
  const row = element(
    "tr",
    `<th scope="row"><a href="<%= it.path.show(form.record) %>"><%= ${recordTitle(model, "form")} %></a></th>`,
    columns.map(({ name }) => `<td><%= form.display(${quote(name)}) %></td>`),
  );
  const rows = element("tbody", block("<% for (const form of it.forms)", row));
  return lines(
    (!!title || columns.some(isSortable)) && block("<% const sortBy = (name, label) =>", SORT_LINK),
    element(
      'div class="kf-card kf-scroll"',
      element('table class="kf-table"', element("thead", element("tr", headings)), rows),
    ),
  );
}

function pager(): string {
  const link = (side: string, words: string): string =>
    `<% if (it.paging.${side}) { %><a class="kf-button" href="<%= it.paging.${side} %>">${words}</a><% } else { %><span></span><% } %>`;
  const place = "<span>Page <%= it.paging.page %> of <%= it.paging.pages %></span>";
  const links = element(
    'nav class="kf-bar" aria-label="Pages"',
    link("previous", "Previous"),
    place,
    link("next", "Next"),
  );
  return block("<% if (it.paging.previous || it.paging.next)", links);
}

export function indexView(model: Declaration): string {
  const [one, many] = [titleOf(model.name).toLowerCase(), titleOf(model.plural)];
  const searches = textFields(model).length > 0;
  return page(
    { title: quote(many), actions: [`<a class="kf-submit" href="<%= it.path.new() %>">New ${text(one)}</a>`] },
    searches && searchForm(),
    "<% if (it.forms.length) { %>",
    indent(recordTable(model)),
    searches && "<% } else if (it.paging.q) { %>",
    searches && `  <p class="kf-card kf-muted">Nothing matches your search. ${backLink(model)}</p>`,
    "<% } else { %>",
    `  <p class="kf-card kf-muted">There are no ${text(many.toLowerCase())} yet.</p>`,
    "<% } %>",
    pager(),
  );
}

/** A record's values. `prefix` is its error path, as the start of a template literal. */
function values(model: Declaration, record: string, prefix: string, depth: number): string {
  const value = ({ name, file }: FieldDeclaration): string => {
    if (!file) {
      return `<dd class="kf-text"><%= it.form.display(${depth ? `\`${prefix}${name}\`` : quote(name)}) || "–" %></dd>`;
    }
    const link = '<a href="<%= file.url %>"><%= file.name %></a>';
    return element("dd", block(`<% for (const file of [${member(record, name)} ?? []].flat())`, link));
  };
  const rows = (child: Child): string => {
    const [row, index, source] = [`row${depth || ""}`, `index${depth || ""}`, member(record, child.association)];
    const path = prefix + child.association;
    if (!child.many) return block(`<% if (${source})`, values(child, source, `${path}.`, depth + 1));
    const item = element('li class="kf-row"', values(child, row, `${path}[\${${index}}].`, depth + 1));
    return element("ol", block(`<% for (const [${index}, ${row}] of ${source}.entries())`, item));
  };
  const term = (name: string): string => `<dt>${text(labelOf(name))}</dt>`;
  return element(
    'dl class="kf-values"',
    model.fields.flatMap((field) => (field.secret ? [] : [term(field.name), value(field)])),
    model.children.flatMap((child) => [term(child.association), element("dd", rows(child))]),
  );
}

export function showView(model: Declaration): string {
  const question = quote(`Delete this ${titleOf(model.name).toLowerCase()}?`);
  const actions = [
    '<a class="kf-submit" href="<%= it.path.edit(it.record) %>">Edit</a>',
    `<%= it.buttonTo("Delete", it.path.show(it.record), { method: "delete", confirm: ${question}, class: "kf-button kf-danger" }) %>`,
  ];
  return page(
    { title: recordTitle(model, "it.form"), back: backLink(model), actions },
    element('div class="kf-card"', values(model, "it.record", "", 0)),
    "<%= it.formScripts() %>",
  );
}

function inputs({ fields, children }: Declaration, f: string, depth: number): string {
  const nested = (child: Child): string => {
    const [name, row] = [quote(child.association), `row${depth || ""}`];
    const buttons = [...(child.many ? ["moveUp", "moveDown"] : []), "removeItem"].map(
      (each) => `<%= ${row}.${each}() %>`,
    );
    const markup = element('div class="kf-row"', inputs(child, row, depth + 1), buttons.join(" "));
    return element(
      'fieldset class="kf-field"',
      `<legend class="kf-label">${text(labelOf(child.association))}</legend>`,
      `<%= ${f}.error(${name}) %>`,
      block(`<%= ${f}.fieldsFor(${name}, (${row}) =>`, markup, "})"),
      `<%= ${f}.addItem(${name}) %>`,
    );
  };
  return lines(
    fields.map(({ name }) => `<%= ${f}.input(${quote(name)}) %>`),
    children.map(nested),
  );
}

export function formView(model: Declaration): string {
  const one = titleOf(model.name).toLowerCase();
  const form = lines("<%= f.errorSummary() %>", inputs(model, "f", 0), "<%= f.submit() %>");
  return page(
    { title: `it.form.persisted ? ${quote(`Edit ${one}`)} : ${quote(`New ${one}`)}`, back: backLink(model) },
    block('<%= it.formFor(it.form, { html: { class: "kf-card" } }, (f) =>', form, "})"),
    "<%= it.formScripts() %>",
  );
}
