import type { View } from "../../core/for-extras.js";
import { forEachForm } from "../../shared/bound-forms.js";
import { keepMarksFromHtmx } from "./history.js";
import { Stepper } from "./stepper.js";

function watchSteps(view: View): void {
  const { steps } = view.formState.page;
  if (steps) new Stepper(view, steps);
}

if (typeof document !== "undefined") keepMarksFromHtmx();
forEachForm(watchSteps);
