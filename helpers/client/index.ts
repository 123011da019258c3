import ko from "knockout";
import { ruleTypes } from "../model/rules/define.js";
import type { Check, RuleTraits, RuleType } from "../model/rules/rule.js";
import type { Data } from "../model/shape.js";
import { fieldTypes } from "../model/types/define.js";
import type { FieldType } from "../model/types/type.js";
import { type BindOptions, bindForm, bound } from "./core/binding/bind.js";
import { start } from "./core/binding/start.js";
import { register } from "./core/state/classes.js";
import type { ViewModel } from "./viewmodel.js";

export type { BindOptions } from "./core/binding/bind.js";
export type { Clash } from "./core/merging/clashes.js";
export type { FieldState, FormApi, ViewModel } from "./viewmodel.js";

/**
 * Binds a form and gives its viewmodel. On a form that is bound, it gives the one that it has. It is also `ko.form`.
 * @example
 * const questionnaire = form(document.querySelector("form"), { class: Questionnaire });
 */
export function form<V = Data>(element: HTMLFormElement, options?: BindOptions): ViewModel<V> {
  return bindForm(element, options) as ViewModel<V>;
}

form.register = register;

/** Gives the browser the function of a rule from `defineRule`, so that it need not ask the server. */
form.defineRule = <Value = unknown, Options = Data>(
  name: string,
  check: Check<Value, Options>,
  traits?: RuleTraits<Options>,
): void => void ruleTypes.set(name, { ...traits, check } as RuleType);

/** Gives the browser a type from `defineType`, so that its fields hold typed values. */
form.defineType = <V, Options = unknown>(name: string, type: FieldType<V, Options>): void =>
  void fieldTypes.set(name, type as FieldType);

/** Unbinds a form. One that is removed from the document is unbound without this. */
form.dispose = (element: HTMLFormElement): void => bound.get(element)?.();

// A page may load the script twice, as when it comes with each fragment that htmx fetches.
if (!("form" in ko)) {
  Object.assign(ko, { form });
  if (typeof document !== "undefined") start();
}
