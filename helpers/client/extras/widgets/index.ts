import { UsageError } from "../../../model/usage-error.js";
import { core } from "../../core/for-extras.js";
import { widgetsOf } from "./form-widgets.js";
import { watchPauses } from "./pauses.js";
import { type StartWidget, starters } from "./running.js";

export type { StartWidget, WidgetField, WidgetHandle } from "./running.js";

/**
 * Starts another library's widget on each field's control that matches, now and later, and stops it when that goes.
 * @example
 * widget("input.date", (input) => {
 *   const picker = flatpickr(input);
 *   return { update: () => picker.setDate(input.value), stop: () => picker.destroy() };
 * });
 */
export function widget<Control extends HTMLElement = HTMLInputElement>(
  selector: string,
  start: StartWidget<Control>,
): void {
  if (typeof selector !== "string" || typeof start !== "function")
    throw new UsageError('widget takes a selector and a function: widget("input.date", (input) => { … }).');
  // A selector that is not one throws here, and not at each form.
  document.createDocumentFragment().querySelector(selector);
  starters.set(selector, start as StartWidget<HTMLElement>);
  for (const view of core.boundViews()) widgetsOf(view).start();
}

core.extend({ bound: (view) => widgetsOf(view).start() });
if (typeof document !== "undefined") watchPauses();
