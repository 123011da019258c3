import ko from "knockout";
import { core, say } from "../../core/for-extras.js";
import { type Control, create, setHidden, whileBound } from "../../shared/elements.js";
import { typeInto } from "../../shared/type-into.js";
import type { ElementBinding } from "./element-binding.js";

const EDITABLE =
  "textarea,select:not([multiple]),input:not([type=checkbox],[type=radio],[type=file],[type=password],[type=hidden])";

function shownText(control: Control): string {
  return control instanceof HTMLSelectElement && control.value
    ? (control.selectedOptions[0]?.text ?? "")
    : control.value;
}

/** Shows a field as text, which a click turns into its control. A blank or invalid field shows its control. */
export function inplace(binding: ElementBinding): void {
  const control = binding.control<Control>(EDITABLE, "a text input, a textarea or a select");
  const { edited, editsArgument } = binding;
  const isOff = (): boolean => !editsArgument && binding.value === false;
  binding.bindArgument("value");
  const editing = ko.observable(control === document.activeElement);
  const [text, action] = [create("span"), create("span", { class: "kf-inplace-action" })];
  const button = binding.part("button", { type: "button", class: "kf-inplace" }, text, " ", action);
  let before = control.value;
  editing.subscribe(() => {
    before = control.value;
  });
  control.before(button);

  whileBound(control, () => {
    edited.value();
    const shown = shownText(control);
    const edit = say(binding.words, "edit");
    text.textContent = shown;
    action.textContent = edit;
    button.setAttribute("aria-label", `${shown} ${binding.nameFor(edit, edited)}`);
    const open = editing() || isOff() || !!edited.error() || !shown.trim() || control.disabled;
    setHidden(control, !open);
    setHidden(button, open);
  });
  binding.onDispose(() => setHidden(control, false));

  const open = (): void => {
    editing(true);
    control.focus();
  };
  binding.listen(button, "click", open);
  // A click on its label reaches a hidden control too.
  binding.listen(control, "click", open);
  binding.listen(control, "knockform:reveal invalid", () => editing(true));
  binding.listen(control, "focus", () => editing(true));
  // When the window loses the focus, the control stays the active element.
  binding.listen(control, "blur", () => core.afterPointer(() => editing(control === document.activeElement)));
  binding.listen<KeyboardEvent>(control, "keydown", (event) => {
    const ends = event.key === "Escape" || (event.key === "Enter" && control.type !== "textarea");
    if (!ends || event.isComposing || event.defaultPrevented || isOff()) return;
    event.preventDefault();
    // Knockout's `value` binding hears of typed text only at a change event, which Enter would have sent.
    if (event.key === "Escape") typeInto(control, before);
    else if (!binding.view) typeInto(control, control.value);
    edited.value.touched?.(true);
    editing(false);
    if (control.hidden) button.focus();
    else editing(true);
  });
}
