import type { Context } from "../shape.js";
import { hasContextZones } from "../zones.js";
import type { FormState } from "./form-state.js";

/** A form that was made without a context, as it is in one. The form itself may be shared, so it is left alone. */
export function withContext(form: FormState, context: Context): FormState {
  const copy: FormState = Object.create(form, { reading: { value: { ...form.reading, context } } });
  // Submitted text stays in the zone that it was read in.
  if (form.envelope || !hasContextZones(form.model)) return copy;
  copy.readAgainst(form.record);
  const entries = form.errors.entries.map((entry) => ({ ...entry, row: copy.rowAt(entry.row.path) ?? copy.root }));
  return Object.assign(copy, { errors: Object.create(form.errors, { entries: { value: entries } }) });
}
