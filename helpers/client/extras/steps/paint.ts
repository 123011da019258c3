import type { Step } from "../../../model/shape.js";
import { moveIntent } from "../../../model/wire/steps.js";
import { setAttribute, setHidden, toggleTokens } from "../../shared/elements.js";
import { stepInput } from "../../shared/step-input.js";

/** Makes the markup what the server would render for this step. */
export function paintSteps(form: HTMLFormElement, active: readonly Step[], shown: Step, isLast: boolean): void {
  const all = (selector: string): Element[] => [...form.querySelectorAll(selector)];
  const named = (element: Element, attribute: string): Step | undefined =>
    active.find(({ name }) => name === element.getAttribute(attribute));
  stepInput(form)?.setAttribute("value", shown.name);
  for (const each of all("div[data-step]")) setHidden(each, each.getAttribute("data-step") !== shown.name);
  for (const each of all("[data-review]")) setHidden(each, !named(each, "data-review"));
  for (const each of all("[data-last-step]")) setHidden(each, !isLast);
  for (const each of all("[name=_intent][value=back]")) setHidden(each, shown === active[0]);
  for (const each of all("[name=_intent][value=next]:not([data-enter])")) setHidden(each, isLast);
  for (const each of all("[data-enter]")) setAttribute(each, "type", isLast ? "button" : "submit");
  for (const button of all("[data-steps] button") as HTMLButtonElement[]) {
    const opens = ({ name }: Step): boolean => button.value === moveIntent({ kind: "step", to: name });
    setHidden(button.parentElement as Element, !opens(shown) && !active.some(opens));
    setAttribute(button, "aria-current", opens(shown) ? "step" : null);
    toggleTokens(button, "class", button.closest("[data-steps]")?.getAttribute("data-steps") ?? "", opens(shown));
  }
}

/** A second control for a password must not post for a row that has been removed. */
export function dropOrphans(form: HTMLFormElement): void {
  for (const block of form.querySelectorAll("[data-retype]")) {
    const { name } = block.querySelector("input") as HTMLInputElement;
    if (!form.querySelector(`[data-step] [name="${name}"]`)) block.remove();
  }
}
