import type { Choice } from "../../model/choices.js";
import type { Data } from "../../model/shape.js";
import { say } from "../../model/wording.js";
import { escapeText, toMarkup } from "../html.js";
import { needsEmptier } from "../query-form.js";
import { hiddenTwin, startTag, tag, withClass } from "../tag.js";
import { BoundField } from "./bound-field.js";
import { choiceSuffix } from "./choice.js";
import { mayBeSkipped } from "./notes.js";
import { labelOf, pickedTexts, postedText } from "./picks.js";
import { boxPattern, mayNeedEmptying } from "./refresh.js";

/** The markup of each label, by what is posted. A value that `find` did not give is its own label. */
export function lookupLabels(
  control: BoundField,
  picked: Iterable<string>,
  results: readonly Choice[] = [],
): Map<string, string> {
  const { scope, field } = control;
  const labels = new Map([...picked].map((text) => [text, escapeText(text)]));
  for (const choice of [...scope.rendering.subject.choices(scope.row, field), ...results]) {
    labels.set(postedText(control, choice.value), toMarkup(labelOf(control, choice)));
  }
  return labels;
}

/** A lookup's values and then the results of its search, as radio buttons, or as checkboxes for a list. */
export function lookupBoxes({ scope, field }: BoundField, results: readonly Choice[], shared: Data): string {
  const { rendering, row, reference } = scope;
  const { theme, catalogue } = rendering;
  // The search box is the control that shows the field's errors, and the one that the summary links to.
  const control = Object.assign(new BoundField(scope, field.name), { invalid: false });
  const picked = new Set(reference ? [reference[0]] : pickedTexts(control));
  const labels = reference ? new Map([reference]) : lookupLabels(control, picked, results);
  const type = field.list ? "checkbox" : "radio";
  const name = control.name + (field.list ? "[]" : "");
  const given = withClass(theme.choiceControl, { ...shared, name, required: false });
  const mayEmpty = labels.size > 0 || mayNeedEmptying(control);
  const mayBeBlank = !control.required || mayBeSkipped(row);
  if (!field.list && picked.size && mayBeBlank) labels.set("", escapeText(say(catalogue, "no_choice")));
  const boxes = [...labels].map(([text, label]) => {
    const id = control.id + choiceSuffix(control, text);
    const own = { type, id, value: text, checked: picked.has(text) };
    const input = startTag("input", control.attributes(type, "checked", own, given));
    return tag("div", withClass(theme.choice), input + tag("label", withClass(theme.choiceLabel, { for: id }), label));
  });
  const disabled = shared.disabled || control.locked;
  const emptier = mayEmpty && needsEmptier(rendering, field) ? hiddenTwin({ ...shared, name, disabled }, "") : "";
  const group = {
    role: "group",
    title: say(catalogue, "choices_for", { attribute: catalogue.label(row.shape, field) }),
    "data-boxes": boxPattern(control, type, given),
  };
  return tag("div", group, emptier + boxes.join(""));
}
