import { core, type View } from "../../core/for-extras.js";
import { keepMarksFromHtmx } from "./history.js";
import { Stepper } from "./stepper.js";

function watchSteps(view: View): void {
  const { steps } = view.formState.page;
  if (steps) new Stepper(view, steps);
}

core.extend({ bound: watchSteps });
if (typeof document !== "undefined") {
  keepMarksFromHtmx();
  // This script may come with a form that arrives later, and so run after that form is bound.
  core.boundViews().forEach(watchSteps);
}
