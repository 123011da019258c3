import { toArray } from "../../../model/shape.js";
import { core } from "../../core/for-extras.js";
import { forEachForm } from "../../shared/bound-forms.js";
import { textsOf } from "../choices/internals.js";
import { comboboxes, Lookups } from "./lookups.js";

// The search box is one of the field's controls, so that it shows errors, but its text is never the field's value.
core.extend({
  parts: {
    selector: "[data-lookup] [role=combobox]",
    read: (_control, field) => (field.status.failure ? toArray(field.raw) : textsOf(field)).join("\n"),
    show: (control) => {
      const combobox = comboboxes.get(control);
      // This is called for each value of a list, whose labels are beside its checkboxes.
      return combobox?.field.member.list ? "" : (combobox?.text ?? control.value);
    },
  },
});

forEachForm((view) => {
  const { models } = view.formState.description.peek();
  if (models.some(({ fields }) => fields.some(({ lookup }) => lookup))) new Lookups(view);
});
