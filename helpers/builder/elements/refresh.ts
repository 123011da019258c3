/** The markup by which a control's choices follow other fields, with the script or without it. */
import { attributeTexts } from "../../model/attribute-texts.js";
import { inRow } from "../../model/form/choices/offers.js";
import { joinPath } from "../../model/paths.js";
import { type Data, type Field, memberOf, toArray } from "../../model/shape.js";
import { CANONICAL, format } from "../../model/types/cast.js";
import { type BoxJson, choicesKey, readRefresh, refreshIntent } from "../../model/wire/choices.js";
import { say } from "../../model/wording.js";
import { escapeText } from "../html.js";
import type { RowScope } from "../rendering.js";
import { tag, withClass } from "../tag.js";
import type { BoundField } from "./bound-field.js";

/** Whether the page answers this field's own button. */
export function isRefreshed({ rendering, place }: RowScope, { name }: Field): boolean {
  return readRefresh(rendering.subject.form?.envelope?.intent) === joinPath(place.path, name);
}

/** Renders the form again. Its title tells it from those of other fields, and does not compete with their labels. */
export function refreshButton(scope: RowScope, field: Field, phrase: string, more?: Data): string {
  const { rendering, row, place } = scope;
  const { theme, catalogue } = rendering;
  rendering.hasRowButtons = true;
  const own = { type: "submit", name: "_intent", value: refreshIntent(joinPath(place.path, field.name)) };
  const title = catalogue.label(row.shape, field);
  const attributes = withClass((field.lookup ? theme.find : undefined) ?? theme.button, {
    ...own,
    formnovalidate: true,
    title,
    ...more,
  });
  return tag("button", attributes, escapeText(say(catalogue, phrase)));
}

/**
 * What follows a control with dependent choices: a note about a value that had to go, and the button. `isKnown` says
 * that the script can put other choices into the control. If not, the button stays.
 */
export function refreshParts(scope: RowScope, field: Field, isKnown: boolean, form?: unknown): string {
  const { rendering, row, place } = scope;
  const { theme, catalogue } = rendering;
  const path = joinPath(place.path, field.name);
  const { values } = inRow(row, field);
  const texts = field.dependsOn?.map((name) => format(memberOf(row.shape, name) as Field, values[name], CANONICAL));
  const dropped = rendering.subject.form?.dropped?.has(path);
  const text = dropped ? escapeText(say(catalogue, "choice_dropped")) : "";
  const note = tag("div", withClass(theme.note, { "data-note": "", hidden: !dropped }), text);
  const button = tag("div", {}, refreshButton(scope, field, "update_choices", { form }));
  if (isKnown) rendering.extras.add("choices");
  const hooks = isKnown ? { "data-choices": path, "data-for": choicesKey(catalogue.locale, texts ?? []) } : {};
  return tag("div", hooks, note + button);
}

/** A group without boxes has its hidden blank only if that is needed, since the script would take it for the value. */
export function mayNeedEmptying({ field, scope: { row } }: BoundField): boolean {
  return toArray(row.stored?.[field.name] ?? field.default).length > 0;
}

/** The attribute from which the script makes more boxes like those of a group. */
export function boxPattern(control: BoundField, type: string, attributes: Data): string {
  const { theme } = control.scope.rendering;
  const all = { ...control.attributes(type, "checked", { type }, attributes), autofocus: undefined };
  const pattern: BoxJson = { input: attributeTexts(all), choice: theme.choice, label: theme.choiceLabel };
  return JSON.stringify(pattern);
}
