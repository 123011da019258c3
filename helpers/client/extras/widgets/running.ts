/** One widget on one control. */
import ko from "knockout";
import type { Data } from "../../../model/shape.js";
import { core, type FieldState } from "../../core/for-extras.js";
import type { Control } from "../../shared/elements.js";

/**
 * The field that a widget's control belongs to.
 * @example
 * widget("input.rating", (input, { value }) => void new Stars(input, { onPick: (count) => value(count) }));
 */
export interface WidgetField {
  /** The field's observable, for a widget that does not write its control. */
  readonly value: { (): unknown; (value: unknown): void };
  /** The viewmodel of the control's row. */
  readonly row: Data;
  readonly locale: string;
}

/**
 * What the form calls on a widget that has started.
 * @example
 * const handle: WidgetHandle = { focus: () => picker.open(), stop: () => picker.destroy() };
 */
export interface WidgetHandle {
  /** The field was changed by something other than the widget. The control holds the new value. */
  update?(): void;
  /** The control got the focus, as in a new row or for an error. For a widget that hides its control. */
  focus?(): void;
  /** Takes out what the widget has put into the page. */
  stop?(): void;
}

/**
 * Starts a widget. A function that it gives is the handle's `stop`.
 * @example
 * const startPicker: StartWidget = (input) => flatpickr(input).destroy;
 */
export type StartWidget<Control extends HTMLElement = HTMLInputElement> = (
  control: Control,
  field: WidgetField,
  // biome-ignore lint/suspicious/noConfusingVoidType: A function that gives nothing must fit.
) => WidgetHandle | (() => void) | void;

/** By selector, so that a script which runs again with a swapped page adds no second widget. */
export const starters = new Map<string, StartWidget<HTMLElement>>();

function shownBy(control: Control): string {
  if (control instanceof HTMLSelectElement)
    return JSON.stringify(Array.from(control.selectedOptions, ({ value }) => value));
  return `${(control as HTMLInputElement).checked} ${control.value}`;
}

/** Calls the widget's own code. What that does to the control is no edit, and its fault does not reach the form. */
function withoutEdit(control: Control, field: FieldState, call: () => void): void {
  const before = shownBy(control);
  const mute = (event: Event): void => event.stopImmediatePropagation();
  for (const type of ["input", "change"]) control.addEventListener(type, mute, true);
  try {
    ko.ignoreDependencies(call);
  } catch (error) {
    setTimeout(() => {
      throw error;
    });
  }
  for (const type of ["input", "change"]) control.removeEventListener(type, mute, true);
  if (shownBy(control) !== before) core.writeControl(control, field);
}

/** Calls `add`, and makes what it puts beside the control hide with that, where no wrapper hides them both. */
function hidingWith(control: Control, add: () => void): void {
  const path = control.getAttribute("data-when");
  if (!path) return void add();
  const { children } = control.parentElement as Element;
  const before = new Set(children);
  add();
  for (const child of children) if (!before.has(child)) child.setAttribute("data-when", path);
}

/** Starts a widget, and gives what stops it. */
export function run(control: Control, field: FieldState, start: StartWidget<HTMLElement>): () => void {
  const { viewmodel, formState } = field.row;
  let handle: WidgetHandle = {};
  let isDue = false;
  const begin = (): void => {
    const given = start(control, {
      value: field.value as WidgetField["value"],
      row: viewmodel,
      locale: formState.locale,
    });
    handle = typeof given === "function" ? { stop: given } : (given ?? {});
  };
  hidingWith(control, () => withoutEdit(control, field, begin));
  const changes = field.value.subscribe(() => {
    if (field.source === control || isDue) return;
    isDue = true;
    // The control is written by a subscriber that may come after this one.
    queueMicrotask(() => {
      isDue = false;
      withoutEdit(control, field, () => handle.update?.());
    });
  });
  const focus = (): void => queueMicrotask(() => handle.focus?.());
  control.addEventListener("focus", focus);
  return () => {
    changes.dispose();
    control.removeEventListener("focus", focus);
    // After a morph that nothing announced, a select has the new form's options. A widget may put the old ones back.
    const isMorphed = control instanceof HTMLSelectElement && !control.form?.querySelector("[data-announcer]");
    const options = isMorphed && [...control.cloneNode(true).childNodes];
    withoutEdit(control, field, () => handle.stop?.());
    if (options) control.replaceChildren(...options);
    handle = {};
  };
}
