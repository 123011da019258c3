import { Problem } from "../../../model/problem.js";
import { cast, display } from "../../../model/types/cast.js";
import { say } from "../../../model/wording.js";
import { create } from "../../shared/elements.js";
import { partsOf, type View } from "../binding/view.js";
import { labelsOf } from "../loaded-extras.js";
import { FieldState } from "../state/field-state.js";
import { type Clash, settleClashes, subjectOfClash } from "./clashes.js";

/** The labels of a field's choices, which only the page knows, by each value's text as a reader sees it. */
function choiceLabels(field: FieldState): Map<string, string | undefined> {
  const { member, row } = field;
  const single = { ...member, list: false };
  const choices = [...partsOf(field).controls].flatMap((control): (readonly [string, string | undefined])[] =>
    control instanceof HTMLSelectElement
      ? [...control.options].map((option) => [option.value, option.text])
      : control.type === "radio" || (control.type === "checkbox" && (member.list || member.options))
        ? [[control.value, control.labels?.[0]?.textContent]]
        : [],
  );
  return new Map(
    [...choices, ...labelsOf(field)].map(([text, label]) => {
      const value = cast(single, text, row.formState.locale);
      return [value instanceof Problem ? text : display(single, value, row.formState.locale), label];
    }),
  );
}

/** One side of a clash, with each choice shown by its label. */
function shown(clash: Clash, value: string): string {
  const field = subjectOfClash(clash);
  const labels = field instanceof FieldState ? choiceLabels(field) : undefined;
  // A list is joined with commas, and one value's text may have commas too, so the longest choice is tried first.
  const parts = value.split(", ");
  for (let start = 0; labels?.size && start < parts.length; start++) {
    for (let end = parts.length; end > start; end--) {
      const label = labels.get(parts.slice(start, end).join(", "));
      if (!label) continue;
      parts.splice(start, end - start, label);
      break;
    }
  }
  return parts.join(", ");
}

/** Asks "yours or theirs" for each clash, at the top of the form. */
export function watchClashes(view: View): void {
  const { form, formState } = view;
  const classes = formState.page.classes;
  let panel: HTMLElement | undefined;
  const item = (clash: Clash): HTMLElement => {
    const choice = (side: "yours" | "theirs", phrase: string, choose: () => void, note: string): Node | string => {
      const value = clash[side] && shown(clash, clash[side]);
      if ((clash.only.peek() ?? side) !== side) return value ? create("p", {}, say(formState, note, { value })) : "";
      const text = say(formState, phrase) + (value ? `: ${value}` : "");
      const button = create("button", { type: "button", class: classes?.button }, text);
      button.style.cssText = "margin-bottom:.3rem;text-align:start";
      button.onclick = () => {
        choose();
        (panel ?? form.querySelector<HTMLElement>("[type=submit]:not([name=_intent])"))?.focus();
      };
      return button;
    };
    const buttons = [
      choice("yours", "keep_yours", clash.keepYours, "not_kept"),
      " ",
      choice("theirs", "use_theirs", clash.useTheirs, "now_stored"),
    ];
    return create("div", { role: "group", "aria-label": clash.message }, create("p", {}, clash.message), ...buttons);
  };
  const paint = (clashes: readonly Clash[]): void => {
    if (!clashes.length) {
      panel?.remove();
      panel = undefined;
      return;
    }
    panel ??= create("div", { class: classes?.note, role: "alert", tabindex: "-1", "data-clashes": "" });
    // A theme's note is made to sit under a control, with no room below.
    panel.style.marginBottom = "1rem";
    panel.replaceChildren(create("strong", {}, say(formState, "clash_title")), ...clashes.map(item));
    if (!panel.isConnected) form.prepend(panel);
  };
  view.own(formState.clashes.subscribe(paint));
  view.own(
    formState.edits.subscribe(() => formState.clashes.peek().length && !formState.quiet && settleClashes(formState)),
  );
  view.listen<CustomEvent>(form, "knockform:failed", ({ detail }) => !detail.background && panel?.focus());
}
