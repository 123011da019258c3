import { STEP } from "../../model/wire/steps.js";

/** The hidden input that names the step on show, in a form that has steps. */
export function stepInput(form: HTMLFormElement): HTMLInputElement | null {
  return form.querySelector(`[data-form-state] > [name=${STEP}]`);
}
