import { type Content, html, type SafeHtml } from "../../../builder/html.js";
import type { FormState } from "../../../model/form/form-state.js";
import { isListable, isListedIn, listableMembers } from "../../../model/form/listing.js";
import type { Row } from "../../../model/form/row.js";
import { joinPath } from "../../../model/paths.js";
import { type Data, type Field, isAssociation, type Member, type Shape } from "../../../model/shape.js";
import { isWriteOnly } from "../../../model/types/cast.js";
import { filesIn, type StoredFile } from "../../../model/types/files.js";
import { typeOf } from "../../../model/types/type.js";
import { rowName, say } from "../../../model/wording.js";

const LONGEST_SUMMARY = 80;

/** Whether a stored record gives a member a value. Most virtual members have one only in a form. */
function isInRecord(member: Member, record?: Data): boolean {
  if (!member.virtual) return true;
  return isAssociation(member) ? record?.[member.name] !== undefined : !!(member.initial || member.compute);
}

function fileLink({ name, url }: StoredFile): SafeHtml {
  const isWebAddress = /^(https?:|\/|[\w.-]+(\/|$))/i.test(url ?? "");
  return isWebAddress ? html`<div><a href="${url}">${name}</a></div>` : html`<div>${name}</div>`;
}

function valueMarkup(form: FormState, row: Row, member: Member): Content {
  const { name } = member;
  if (isAssociation(member)) {
    const rows = row.shown(name).map((child) => html`<li class="kf-row">${recordMarkup(form, child)}</li>`);
    return rows.length > 0 && html`<ol>${rows}</ol>`;
  }
  const files = typeOf(member).file ? filesIn(row.value(name)) : [];
  if (files.length) return files.map(fileLink);
  const text = form.display(joinPath(row.path, name));
  return text && html`<span class="kf-text">${text}</span>`;
}

/** A record's values with their labels, and its rows below them. */
export function recordMarkup(form: FormState, row: Row = form.root): SafeHtml {
  const { catalogue } = form;
  const entries = listableMembers(row.shape)
    .filter((member) => isListedIn(row, member) && isInRecord(member, row.source))
    .map((member) => {
      const value = valueMarkup(form, row, member) || html`<span class="kf-muted">${say(catalogue, "empty")}</span>`;
      return html`<dt>${catalogue.label(row.shape, member)}</dt><dd>${value}</dd>`;
    });
  return html`<dl class="kf-values">${entries}</dl>`;
}

function shortened(text: string): string {
  const letters = [...text.trim().slice(0, 4 * LONGEST_SUMMARY)];
  return letters.length > LONGEST_SUMMARY ? `${letters.slice(0, LONGEST_SUMMARY).join("")}…` : letters.join("");
}

export function shortText(form: FormState, name: string): string {
  return shortened(form.display(name));
}

/** The fields that a list may show of a record. */
export function detailFields({ fields }: Shape): Field[] {
  return fields.filter((field) => isListable(field) && isInRecord(field) && !isWriteOnly(field));
}

/** Whether a field holds words of the record's own, and not a choice or a reference. */
export function isFreeText(field: Field): boolean {
  return !!typeOf(field).verbatim && !isWriteOnly(field) && !field.options && !field.lookup;
}

export function namingField(model: Shape): Field | undefined {
  return detailFields(model).find(isFreeText);
}

/** What a record is called, which is its first text, and a few more of its values. */
export function summaryOf(form: FormState): { title: string; details: string[] } {
  const { model, root, catalogue } = form;
  const text = ({ name }: Field): string => shortText(form, name);
  const filled = detailFields(model).filter(text);
  const naming = filled.find(isFreeText);
  const others = filled.filter((field) => field !== naming).slice(0, 3);
  return {
    title: naming ? text(naming) : rowName(catalogue, [[catalogue.modelLabel(model), root.id as number]]),
    details: others.map((field) => `${catalogue.label(model, field)}: ${text(field)}`),
  };
}
