import { html } from "../../index.js";
import type { Child, Declaration, FieldDeclaration } from "../declaration.js";
import { labelOf, titleOf } from "../names.js";
import { indent, lines, member, quote } from "./code.js";

export const LAYOUT = `<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title><%= it.title %></title>
  <%= it.formStyles() %>
  <style>
    body { max-width: 46rem; margin: 0 auto; padding: 1rem; color: #1b1f2a; font: 1rem/1.5 system-ui, sans-serif; }
    a { color: #3b46c4; }
    nav { display: flex; align-items: center; gap: 1rem; margin: 1rem 0; }
    table { width: 100%; border-collapse: collapse; }
    th, td { padding: 0.5rem 0.75rem 0.5rem 0; border-bottom: 1px solid #d7dae1; text-align: start; }
    td, dd { overflow-wrap: anywhere; }
    dt { font-weight: 600; }
    dd { margin: 0 0 0.75rem; }
    .text { white-space: pre-wrap; }
    .notice { padding: 0.7rem 1rem; border-radius: 0.4rem; background: #e1f5e6; }
  </style>
</head>
<body>
  <main>
    <% if (it.notice) { %><p class="notice" role="status"><%= it.notice %></p><% } %>
    <%= it.body %>
  </main>
</body>
</html>
`;

const MOST_COLUMNS = 4;

function text(words: string): string {
  return String(html`${words}`);
}

function element(start: string, ...content: Parameters<typeof lines>): string {
  return lines(`<${start}>`, indent(lines(...content)), `</${start.split(" ")[0]}>`);
}

function block(opening: string, content: string, closing = "}"): string {
  return lines(`${opening} { %>`, indent(content), `<% ${closing} %>`);
}

function page(title: string, ...content: Parameters<typeof lines>): string {
  const start = [`<% const title = ${title} %>`, '<% layout("/layouts/application", { title }) %>'];
  return `${lines(start, "<h1><%= title %></h1>", ...content)}\n`;
}

function backLink({ plural }: Declaration): string {
  return `<a href="<%= it.path.index() %>">All ${text(titleOf(plural).toLowerCase())}</a>`;
}

export function indexView(model: Declaration): string {
  const [one, many] = [titleOf(model.name), titleOf(model.plural)];
  const columns = model.fields
    .filter(({ secret, file, type }) => !secret && !file && !type.long)
    .slice(0, MOST_COLUMNS);
  const row = element(
    "tr",
    `<th scope="row"><a href="<%= it.path.show(record) %>">${text(one)} <%= record.id %></a></th>`,
    columns.map(({ name }) => `<td><%= form.display(${quote(name)}) %></td>`),
  );
  const headings = [one, ...columns.map(({ name }) => labelOf(name))].map((label) => `<th>${text(label)}</th>`);
  const rows = block("<% for (const record of it.records)", lines("<% const form = it.model.form(record) %>", row));
  const pager = (side: string, words: string): string =>
    `<% if (it.paging.${side}) { %><a href="<%= it.paging.${side} %>">${words}</a><% } %>`;
  return page(
    quote(many),
    "<% if (it.records.length) { %>",
    indent(element("table", element("thead", element("tr", headings)), element("tbody", rows))),
    "<% } else { %>",
    `  <p>There are no ${text(many.toLowerCase())} yet.</p>`,
    "<% } %>",
    element(
      "nav",
      `<a href="<%= it.path.new() %>">New ${text(one.toLowerCase())}</a>`,
      pager("previous", "Previous"),
      pager("next", "Next"),
    ),
  );
}

/** A record's values. `prefix` is its error path, as the start of a template literal. */
function values(model: Declaration, record: string, prefix: string, depth: number): string {
  const value = ({ name, file }: FieldDeclaration): string => {
    if (!file) {
      return `<dd class="text"><%= it.form.display(${depth ? `\`${prefix}${name}\`` : quote(name)}) %></dd>`;
    }
    const link = '<a href="<%= file.url %>"><%= file.name %></a>';
    return element("dd", block(`<% for (const file of [${member(record, name)} ?? []].flat())`, link));
  };
  const rows = (child: Child): string => {
    const [row, index, source] = [`row${depth || ""}`, `index${depth || ""}`, member(record, child.association)];
    const path = prefix + child.association;
    if (!child.many) return block(`<% if (${source})`, values(child, source, `${path}.`, depth + 1));
    const item = element("li", values(child, row, `${path}[\${${index}}].`, depth + 1));
    return element("ol", block(`<% for (const [${index}, ${row}] of ${source}.entries())`, item));
  };
  const term = (name: string): string => `<dt>${text(labelOf(name))}</dt>`;
  return element(
    "dl",
    model.fields.flatMap((field) => (field.secret ? [] : [term(field.name), value(field)])),
    model.children.flatMap((child) => [term(child.association), element("dd", rows(child))]),
  );
}

export function showView(model: Declaration): string {
  const one = titleOf(model.name);
  const options = `{ method: "delete", confirm: ${quote(`Delete this ${one.toLowerCase()}?`)}, class: "kf-button" }`;
  return page(
    `${quote(`${one} `)} + it.record.id`,
    values(model, "it.record", "", 0),
    element(
      "nav",
      '<a href="<%= it.path.edit(it.record) %>">Edit</a>',
      backLink(model),
      `<%= it.buttonTo("Delete", it.path.show(it.record), ${options}) %>`,
    ),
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
    `it.form.persisted ? ${quote(`Edit ${one}`)} : ${quote(`New ${one}`)}`,
    block("<%= it.formFor(it.form, (f) =>", form, "})"),
    `<nav>${backLink(model)}</nav>`,
    "<%= it.formScripts() %>",
  );
}
