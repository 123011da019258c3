import { core, type View } from "../../core/for-extras.js";
import { Stepper } from "./stepper.js";

function watchSteps(view: View): void {
  const { steps } = view.formState.page;
  if (steps) new Stepper(view, steps);
}

core.extend({ bound: watchSteps });
// This script may come with a form that arrives later, and so run after that form is bound.
if (typeof document !== "undefined") core.boundViews().forEach(watchSteps);
