import { forEachForm } from "../../shared/bound-forms.js";
import { DependentChoices } from "./dependent.js";

forEachForm((view) => {
  const { models } = view.formState.description.peek();
  if (models.some(({ fields }) => fields.some(({ dependsOn }) => dependsOn))) new DependentChoices(view);
});
