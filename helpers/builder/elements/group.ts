import type { Choices } from "../../model/choices.js";
import { type Caption, textAndOptions } from "../block.js";
import { SafeHtml, toMarkup } from "../html.js";
import * as checks from "../option-checks.js";
import { needsEmptier } from "../query-form.js";
import type { RowScope } from "../rendering.js";
import { type Attributes, flatten, hiddenTwin, startTag, tag } from "../tag.js";
import type { ControlOptions } from "./bound-field.js";
import { choiceSuffix } from "./choice.js";
import { orderNote } from "./notes.js";
import { carriedPicks, picksOf } from "./picks.js";
import { boxPattern, isRefreshed, mayNeedEmptying, refreshParts } from "./refresh.js";
import { standIn } from "./stand-ins.js";

/** Rails' options for a group of radio buttons or checkboxes, which come before its HTML attributes. */
export interface GroupOptions {
  readonly checked?: unknown;
  /** Values that cannot be chosen. */
  readonly disabled?: unknown;
  /** False leaves out the hidden input by which the field can be emptied. */
  readonly includeHidden?: boolean;
}

/** One choice of a group, for a block that lays it out. */
export interface ChoiceBuilder {
  /** The label. One that was given as safe HTML stays that. */
  readonly text: string;
  /** What the choice posts. */
  readonly value: string;
  label(...caption: Caption<Attributes>): SafeHtml;
  radioButton(options?: ControlOptions): SafeHtml;
  checkBox(options?: ControlOptions): SafeHtml;
}

interface Group {
  readonly choices: Choices | undefined;
  readonly options?: GroupOptions;
  readonly htmlOptions?: ControlOptions;
  /** A choice's markup, if it is not the control followed by its label. */
  readonly layOut?: (choice: ChoiceBuilder, index: number) => string | undefined;
}

/** Radio buttons or checkboxes, each with its label. */
export function choiceGroup(scope: RowScope, type: "radio" | "checkbox", name: string, group: Group): string {
  const { choices, options = {}, htmlOptions, layOut } = group;
  const known = { checked: checks.value, disabled: checks.value, includeHidden: checks.flag };
  checks.assertOptions("A group's options (HTML attributes come after them)", options, known);
  const multiple = type === "checkbox";
  const { checked: picked, disabled } = options;
  const { control, picks } = picksOf(scope, name, { choices, multiple, picked, disabled });
  const { id: prefix, ...given } = flatten(htmlOptions);
  const shared = {
    name: given.name ?? control.name + (multiple ? "[]" : ""),
    disabled: given.disabled ?? control.locked,
    form: given.form,
  };
  const follows = !choices && !!control.field.dependsOn;
  const pairs = picks.map((pick, index) => {
    const id = pick.attributes.id ?? (prefix ?? control.id) + choiceSuffix(control, pick.text);
    const input = (more?: ControlOptions): SafeHtml => {
      const own = { type, name: shared.name, value: pick.text, checked: pick.picked, id };
      const autofocus = follows && !index && isRefreshed(scope, control.field);
      const all = { ...(autofocus && { autofocus }), ...given, ...pick.attributes, ...flatten(more) };
      return new SafeHtml(startTag("input", control.attributes(type, "checked", own, all)));
    };
    const label = (...caption: Caption<Attributes>): SafeHtml => {
      const [text, attributes] = textAndOptions("label", caption);
      return new SafeHtml(tag("label", { for: id, ...flatten(attributes) }, toMarkup(text ?? pick.label)));
    };
    const choice = { text: pick.label as string, value: pick.text, label, radioButton: input, checkBox: input };
    const markup = layOut?.(choice, index) ?? `${input()}${label()}`;
    return pick.added ? standIn(scope, markup) : markup;
  });
  const emptier = (options.includeHidden ?? needsEmptier(scope.rendering, control.field)) ? hiddenTwin(shared, "") : "";
  const hiddens = (multiple ? emptier : standIn(scope, emptier)) + carriedPicks(shared, picks);
  if (!follows) return hiddens + pairs.join("") + orderNote(control, shared) + control.after;
  const pattern = boxPattern(control, type, { ...given, name: shared.name, id: prefix ?? control.id });
  const boxes = tag(
    "div",
    { "data-boxes": pattern },
    (picks.length || mayNeedEmptying(control) ? hiddens : "") + pairs.join(""),
  );
  return boxes + refreshParts(scope, control.field, true, shared.form) + control.after;
}
