import { DependentChoices } from "./dependent.js";
import { forEachForm } from "./marked.js";

forEachForm((view) => {
  const { models } = view.formState.description.peek();
  if (models.some(({ fields }) => fields.some(({ dependsOn }) => dependsOn))) new DependentChoices(view);
});
