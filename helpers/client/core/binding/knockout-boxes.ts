import { toArray } from "../../../model/shape.js";
import { format } from "../../../model/types/cast.js";
import { findAll } from "../../shared/elements.js";
import type { FieldState } from "../state/field-state.js";
import { nameOf } from "./named-controls.js";
import type { View } from "./view.js";

const watched = new WeakSet<FieldState>();

/**
 * Boxes under Knockout's own `checked` post only the values that they offer, in their own order. The list that they
 * are bound to has the others too, so it is posted in their place.
 */
export function postWholeList(view: View, field: FieldState | undefined): void {
  if (!field?.member.list || watched.has(field)) return;
  watched.add(field);
  view.listen<FormDataEvent>(view.form, "formdata", ({ formData }) => {
    const name = `${nameOf(field)}[]`;
    const posted = formData.getAll(name) as string[];
    const texts = toArray(field.value.peek()).map((each) => format(field.member, each, view.formState.locale));
    // Any other text comes from an input of the page's own, or is the page's spelling of an object.
    if (!posted.length || posted.some((text) => text && !texts.includes(text))) return;
    const unticked = findAll<HTMLInputElement>([view.form], `[name="${name}"][type=checkbox]:enabled:not(:checked)`);
    formData.delete(name);
    for (const text of ["", ...texts]) {
      // A script may have unticked a box without telling Knockout.
      if (posted.includes(text) || (text && !unticked.some(({ value }) => value === text))) formData.append(name, text);
    }
  });
}
