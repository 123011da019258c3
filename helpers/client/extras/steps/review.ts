/** Writes the answers of `f.review()` from the form's state, as `builder/steps/review.ts` does on the server. */

import type { StepsData } from "../../../model/description.js";
import { controlId, controlName } from "../../../model/paths.js";
import { type Step, toArray } from "../../../model/shape.js";
import { fileNames, filesIn } from "../../../model/types/files.js";
import {
  type CollectionState,
  core,
  display,
  type FieldState,
  format,
  type RowState,
  say,
  typeOf,
  type View,
} from "../../core/for-extras.js";
import { type Control, create, isChoice } from "../../shared/elements.js";
import type { NormalizedTexts } from "./normalized.js";

/** The labels of the choices that are made, by their control's name. Only the page has these. */
function chosenLabels(form: HTMLFormElement): Map<string, string[]> {
  const labels = new Map([...form.querySelectorAll("label")].map((label) => [label.htmlFor, label]));
  const chosen = new Map<string, string[]>();
  for (const control of form.querySelectorAll<Control>("select,[type=radio],[type=checkbox][name$='[]']")) {
    const name = control.name.replace(/\[\]$/, "");
    const picked = isChoice(control)
      ? toArray(control.checked ? (control.closest("label") ?? labels.get(control.id)) : undefined)
      : [...(control as HTMLSelectElement).options].filter(({ selected, value }) => selected && value);
    chosen.set(name, [...(chosen.get(name) ?? []), ...picked.map(({ textContent }) => textContent?.trim() ?? "")]);
  }
  // A lookup of one value shows its label in its search box.
  for (const { name, value, parentElement } of form.querySelectorAll<Control>("[data-boxes][hidden] > input")) {
    if (value) chosen.set(name, [parentElement?.closest("[data-lookup]")?.querySelector("input")?.value ?? value]);
  }
  return chosen;
}

class Answers {
  private readonly chosen: Map<string, string[]>;
  /** The labels that the server sent for each field, and those that other extras have, such as a lookup's. */
  private readonly known = new Map<object, Map<string, string>>();

  constructor(
    private readonly view: View,
    private readonly data: StepsData,
    private readonly normalized: NormalizedTexts,
  ) {
    this.chosen = chosenLabels(view.form);
  }

  private textOf(field: FieldState): string {
    const { row, name, member, value, status, raw } = field;
    const { formState } = row;
    const values = toArray(value());
    if (typeOf(member).file) return fileNames(filesIn(values));
    if (status.failure) return toArray(raw).join(", ");
    const normalized = this.normalized.textOf(field);
    if (normalized !== undefined) return normalized;
    const output = member.compute && document.getElementById(controlId(row.place, name));
    if (output) return output.textContent ?? "";
    const labels = this.chosen.get(controlName(row.place, name));
    if (labels?.length) return labels.join(", ");
    const one = { ...member, list: false };
    const sent = this.data.labels[formState.shapes.indexOf(row.shape)]?.[name] ?? [];
    const known = this.known.get(member) ?? new Map([...sent, ...core.labelsOf(field)]);
    this.known.set(member, known);
    const text = (each: unknown): string => {
      const label = known.get(format(one, each, formState.locale));
      // An id is no amount, so it has no separators.
      if (label !== undefined || member.lookup) return label ?? String(each);
      return typeof each === "boolean" ? say(formState, each ? "yes" : "no") : display(one, each, formState.locale);
    };
    return values.map(text).join(", ");
  }

  private rowsOf({ rows, member }: CollectionState): Node[] {
    const { formState } = this.view;
    return rows()
      .filter((row) => !row.isSkipped())
      .map((row) => {
        const list = this.list(row, (names) => names.filter((name) => name !== member.orderBy));
        const title = say(formState, "row", { model: row.shape.label, number: row.index + 1 });
        return member.many ? create("div", { class: this.data.classes.row }, create("strong", {}, title), list) : list;
      });
  }

  list(row: RowState, pick: (names: readonly string[]) => readonly string[]): HTMLElement {
    const { formState } = this.view;
    const { answers, classes } = this.data;
    const entries = pick(answers[formState.shapes.indexOf(row.shape)] ?? []).flatMap((name) => {
      const field = row.fields.find((each) => each.name === name);
      const state = field ?? row.collections.find((each) => each.name === name);
      if (!state?.isActive()) return [];
      const parts = field ? [this.textOf(field)].filter(Boolean) : this.rowsOf(state as CollectionState);
      return [
        create("dt", { class: classes.label }, state.member.label ?? name),
        create("dd", { class: classes.value }, ...(parts.length ? parts : [say(formState, "empty")])),
      ];
    });
    return create("dl", { class: classes.list }, ...entries);
  }
}

/** Only the answers on show are written, so typing in another step costs nothing. */
export function paintReview(view: View, data: StepsData, normalized: NormalizedTexts): void {
  let answers: Answers | undefined;
  for (const group of view.form.querySelectorAll("[data-review]")) {
    if (group.closest("[data-step][hidden]")) continue;
    answers ??= new Answers(view, data, normalized);
    const { members } = data.list.find(({ name }) => name === group.getAttribute("data-review")) as Step;
    const list = answers.list(view.formState.root, (names) => members.filter((name) => names.includes(name)));
    const old = group.querySelector("dl");
    if (!list.isEqualNode(old)) old?.replaceWith(list);
  }
}
