/** Controls that no binding reaches are found by their names: they have none, or they are outside the form. */
import ko from "knockout";
import { controlName, errorId } from "../../../model/paths.js";
import { type Control, findAll } from "../../shared/elements.js";
import type { FieldState } from "../state/field-state.js";
import type { RowState } from "../state/row-state.js";
import { bindTogether } from "./after-binding.js";
import { bindControl } from "./control.js";
import { bindMessages } from "./error-view.js";
import { link, linked } from "./link.js";
import { OUR_CONTROL } from "./unbound-rows.js";
import { nameSelector, partsOf, type View } from "./view.js";

export function nameOf({ row, name }: FieldState): string {
  return controlName(row.place, name);
}

function fieldNamed(root: RowState, name: string): FieldState | undefined {
  const parts = name
    .replace(/\]|\[\]$/g, "")
    .split("[")
    .slice(root.place.name ? 1 : 0);
  let row: RowState | undefined = root;
  while (row && parts.length > 1) {
    const part = parts.shift();
    const collection: RowState["collections"][number] | undefined = row.collections.find(
      (each) => `${each.name}_attributes` === part,
    );
    row = collection?.byKey.get(collection.member.many ? (parts.shift() as string) : "0");
  }
  return row?.fields.find((field) => field.name === parts[0]);
}

/** The controls among some nodes, by field, that have a field's name and are without a binding or outside any form. */
export function namedControls(
  { form, formState }: View,
  nodes: readonly Node[] = [...form.getRootNode().childNodes],
): Map<FieldState, Control[]> {
  const { id } = formState.root.place;
  const selector = `:is(input,select,textarea)${nameSelector(formState.root)}:not(.ko-form [data-bind],[data-form-state] *)`;
  const found = new Map<FieldState, Control[]>();
  for (const control of findAll<Control>(nodes, selector)) {
    // One that is in no form is ours if the builder rendered it, and a dialog has moved it out.
    const isOurs = control.form ? control.form === form : control.matches(`[data-bind][id^="${id}_"]`);
    const field = isOurs && fieldNamed(formState.root, control.name);
    if (field) found.set(field, [...(found.get(field) ?? []), control]);
  }
  return found;
}

/**
 * One of several inputs for a list's elements. Pages add and remove these, so they are read together, before a save.
 */
export function isElementInput({ name, type }: Control): boolean {
  return name.endsWith("[]") && !/select|checkbox|file/.test(type);
}

/** Links the named controls that are not linked yet. `late` is as for `link`. */
export function linkNamed(view: View, late: boolean, nodes?: readonly Node[]): void {
  const { form } = view;
  bindTogether(() => {
    for (const [field, controls] of namedControls(view, nodes)) {
      const known = partsOf(field).controls;
      const fresh = controls.filter((each) => !known.has(each) && !isElementInput(each));
      const isOutside = (control: Control): boolean => !control.closest(".ko-form");
      if (fresh.some(isOutside)) field.row.activate();
      if (!field.row.active) continue;
      const inPage = [...known].some((each) => each.isConnected);
      for (const control of fresh) {
        const binding = control.getAttribute("data-bind");
        // A dialog may have left the control of an earlier form behind.
        if (known.has(control) || (!control.form && (inPage || linked.has(control)))) continue;
        if (binding !== null) {
          if (!OUR_CONTROL.test(binding)) continue;
          const messages = document.getElementById(errorId(field.row.place, field.name));
          if (messages && !partsOf(field).messages.has(messages)) bindMessages(messages, field);
          bindControl(control, field, view);
        } else if (control.type !== "hidden" || !(inPage || hasSibling(control))) link(control, field, view, late);
        else continue;
        view.own({ dispose: () => form.contains(control) || ko.cleanNode(control) });
      }
    }
  });
}

/**
 * Whether another control has this hidden input's name. The input then only supplies a value when that one posts none.
 */
function hasSibling(control: Control): boolean {
  return (
    !!control.parentElement &&
    [...document.getElementsByName(control.name)].some(
      (other) => other !== control && (other as Control).form === control.form,
    )
  );
}
