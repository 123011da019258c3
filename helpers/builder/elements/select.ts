import type { Choices } from "../../model/choices.js";
import { type SafeHtml, toMarkup } from "../html.js";
import * as checks from "../option-checks.js";
import { needsEmptier } from "../query-form.js";
import type { RowScope } from "../rendering.js";
import { flatten, hiddenTwin, startTag, tag } from "../tag.js";
import type { ControlOptions } from "./bound-field.js";
import { orderNote, shownChoice } from "./notes.js";
import { carriedPicks, type Pick, picksOf } from "./picks.js";
import { isRefreshed, refreshParts } from "./refresh.js";

/** Rails' options for a select, which come before its HTML attributes. */
export interface SelectOptions {
  readonly includeBlank?: boolean | string;
  /** A first option, shown while nothing is chosen. */
  readonly prompt?: boolean | string;
  readonly selected?: unknown;
  /** Values that cannot be chosen. */
  readonly disabled?: unknown;
  readonly multiple?: boolean;
  /** False leaves out the hidden input by which a multiple select can be emptied. */
  readonly includeHidden?: boolean;
}

const OPTIONS: checks.OptionChecks = {
  includeBlank: checks.wording,
  prompt: checks.wording,
  selected: checks.value,
  disabled: checks.value,
  multiple: checks.flag,
  includeHidden: checks.flag,
};

/** An option can hold only text, so safe HTML loses its tags. */
function optionText(label: string | SafeHtml): string {
  return toMarkup(label).replace(/<(?:"[^"]*"|'[^']*'|[^"'>])*>/g, "");
}

function optionTags(picks: readonly Pick[]): string {
  let group: string | undefined;
  let markup = "";
  for (const pick of picks) {
    if (pick.group !== group) {
      if (group !== undefined) markup += "</optgroup>";
      group = pick.group;
      if (group !== undefined) markup += startTag("optgroup", { label: group });
    }
    markup += tag("option", { ...pick.attributes, value: pick.text, selected: pick.picked }, optionText(pick.label));
  }
  return group === undefined ? markup : `${markup}</optgroup>`;
}

export const BLANK_OPTION = '<option value="" label=" "></option>';

function blankOption(text: true | string): string {
  return text === true ? BLANK_OPTION : tag("option", { value: "" }, optionText(text));
}

/** The prompt and the blank option, where the select has them. */
function leadingOptions(
  { rendering, row }: RowScope,
  picks: readonly Pick[],
  { prompt, includeBlank }: SelectOptions,
  multiple: boolean,
  required: boolean,
): string {
  const nothingPicked = !picks.some((pick) => pick.picked && pick.text);
  const mayAddBlank = !multiple && !prompt;
  // Without a blank, the browser would choose the first option for a visitor who never looked at it.
  const wantsBlank = mayAddBlank && (required || (rendering.subject.isParsed && nothingPicked));
  const keepsStoredBlank = mayAddBlank && row.persisted && !!row.stored && nothingPicked;
  const blank = includeBlank || keepsStoredBlank || (includeBlank ?? wantsBlank);
  const promptText = prompt === true ? String(rendering.catalogue.find("helpers.select.prompt")) : prompt;
  return (
    (promptText && nothingPicked ? blankOption(promptText) : "") +
    (blank && (blank !== true || picks.every((pick) => pick.text)) ? blankOption(blank) : "")
  );
}

export function select(
  scope: RowScope,
  name: string,
  choices: Choices | null | undefined,
  options: SelectOptions = {},
  htmlOptions?: ControlOptions,
): string {
  checks.assertOptions("The third argument of select (HTML attributes are the fourth)", options, OPTIONS);
  const given = flatten(htmlOptions);
  const asked = (given.multiple ?? options.multiple) as boolean | undefined;
  const { control, picks } = picksOf(scope, name, {
    choices,
    multiple: asked,
    picked: options.selected,
    disabled: options.disabled,
  });
  const multiple = asked ?? control.field.list;
  const attributes = control.attributes(
    "select",
    multiple ? "selectedOptions" : "value",
    multiple ? { name: `${control.name}[]`, multiple } : {},
    given,
  );
  const first = leadingOptions(scope, picks, options, !!multiple, !!attributes.required);
  const emptier =
    multiple && (options.includeHidden ?? needsEmptier(scope.rendering, control.field))
      ? hiddenTwin(attributes, "")
      : "";
  const carried = multiple ? carriedPicks(attributes, picks) : "";
  const chosen =
    multiple || first || picks.some((pick) => pick.picked)
      ? undefined
      : picks.find((pick) => !pick.attributes.disabled);
  const note = chosen ? shownChoice(control, chosen.text, attributes) : orderNote(control, attributes);
  const follows = !choices && !!control.field.dependsOn;
  if (follows && isRefreshed(scope, control.field)) attributes.autofocus = true;
  const refresh = follows ? refreshParts(scope, control.field, true, attributes.form) : "";
  return emptier + carried + tag("select", attributes, first + optionTags(picks)) + note + refresh + control.after;
}
