import ko from "knockout";
import { core, say } from "../../core/for-extras.js";
import { type Control, create, setHidden, whileBound } from "../../shared/elements.js";
import { typeInto } from "../../shared/type-into.js";
import type { Widget } from "./widget.js";

const EDITABLE =
  "textarea,select:not([multiple]),input:not([type=checkbox],[type=radio],[type=file],[type=password],[type=hidden])";

function shownText(control: Control): string {
  return control instanceof HTMLSelectElement && control.value
    ? (control.selectedOptions[0]?.text ?? "")
    : control.value;
}

/** Shows a field as text, which a click turns into its control. A blank or invalid field shows its control. */
export function inplace(widget: Widget): void {
  const control = widget.control<Control>(EDITABLE, "a text input, a textarea or a select");
  const { edited, editsArgument } = widget;
  const isOff = (): boolean => !editsArgument && widget.value === false;
  widget.bindArgument("value");
  const editing = ko.observable(control === document.activeElement);
  const [text, action] = [create("span"), create("span", { class: "kf-inplace-action" })];
  const button = widget.part("button", { type: "button", class: "kf-inplace" }, text, " ", action);
  let before = control.value;
  editing.subscribe(() => {
    before = control.value;
  });
  control.before(button);

  whileBound(control, () => {
    edited.value();
    const shown = shownText(control);
    const edit = say(widget.words, "edit");
    text.textContent = shown;
    action.textContent = edit;
    button.setAttribute("aria-label", `${shown} ${widget.nameFor(edit, edited)}`);
    const open = editing() || isOff() || !!edited.error() || !shown.trim() || control.disabled;
    setHidden(control, !open);
    setHidden(button, open);
  });
  widget.onDispose(() => setHidden(control, false));

  const open = (): void => {
    editing(true);
    control.focus();
  };
  widget.listen(button, "click", open);
  // A click on its label reaches a hidden control too.
  widget.listen(control, "click", open);
  widget.listen(control, "knockform:reveal invalid", () => editing(true));
  widget.listen(control, "focus", () => editing(true));
  // When the window loses the focus, the control stays the active element.
  widget.listen(control, "blur", () => core.afterPointer(() => editing(control === document.activeElement)));
  widget.listen<KeyboardEvent>(control, "keydown", (event) => {
    const ends = event.key === "Escape" || (event.key === "Enter" && control.type !== "textarea");
    if (!ends || event.isComposing || event.defaultPrevented || isOff()) return;
    event.preventDefault();
    // Knockout's `value` binding hears of typed text only at a change event, which Enter would have sent.
    if (event.key === "Escape") typeInto(control, before);
    else if (!widget.view) typeInto(control, control.value);
    edited.value.touched?.(true);
    editing(false);
    if (control.hidden) button.focus();
    else editing(true);
  });
}
