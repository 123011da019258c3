import type { Choices } from "../../model/choices.js";
import { checkOptions } from "../../model/usage-error.js";
import { escapeText } from "../html.js";
import type { Scope } from "../rendering.js";
import { flatten, hiddenInput, startTag, tag } from "../tag.js";
import type { ControlOptions } from "./control.js";
import { type Pick, picksOf } from "./picks.js";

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

function optionTags(picks: readonly Pick[]): string {
  let group: string | undefined;
  let markup = "";
  for (const pick of picks) {
    if (pick.group !== group) {
      if (group !== undefined) markup += "</optgroup>";
      group = pick.group;
      if (group !== undefined) markup += startTag("optgroup", { label: group });
    }
    markup += tag("option", { ...pick.attributes, value: pick.text, selected: pick.picked }, escapeText(pick.label));
  }
  return group === undefined ? markup : `${markup}</optgroup>`;
}

/** A browser does not post a disabled choice, and disabled must mean unchanged. */
export function carriedPicks(name: string, picks: readonly Pick[]): string {
  return picks.map((pick) => (pick.picked && pick.attributes.disabled ? hiddenInput(name, pick.text) : "")).join("");
}

export function select(
  scope: Scope,
  name: string,
  choices: Choices | null | undefined,
  options: SelectOptions = {},
  htmlOptions?: ControlOptions,
): string {
  const known = ["includeBlank", "prompt", "selected", "disabled", "multiple", "includeHidden"];
  checkOptions("The third argument of select (HTML attributes are the fourth)", options, known);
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
  const { prompt } = options;
  const nothingPicked = !picks.some((pick) => pick.picked && pick.text);
  // Without a blank, the browser would choose the first option for a visitor who never looked at it.
  const wantsBlank = attributes.required || (!!scope.rendering.source.form && nothingPicked);
  const blank = options.includeBlank ?? (wantsBlank && !multiple && !prompt && !picks.some((pick) => !pick.text));
  const promptText = prompt === true ? String(scope.rendering.catalogue.find("helpers.select.prompt")) : prompt;
  const first =
    (promptText && nothingPicked ? tag("option", { value: "" }, escapeText(promptText)) : "") +
    (blank
      ? tag(
          "option",
          { value: "", label: blank === true ? " " : null },
          blank === true ? "" : escapeText(String(blank)),
        )
      : "");
  const twin = {
    type: "hidden",
    name: attributes.name,
    value: "",
    disabled: attributes.disabled ?? false,
    autocomplete: "off",
  };
  const emptier = multiple && options.includeHidden !== false ? startTag("input", twin) : "";
  const carried = multiple && !attributes.disabled ? carriedPicks(String(attributes.name), picks) : "";
  return emptier + carried + tag("select", attributes, first + optionTags(picks)) + control.after;
}
