import { say } from "../../core/for-extras.js";
import { whileBound } from "../../shared/elements.js";
import { typeInto, type Widget } from "./widget.js";

/** A picker takes only `#rrggbb`. */
function longHex(text: string): string | undefined {
  const digits = /^#?([\da-f]{3}|[\da-f]{6})$/i.exec(text.trim())?.[1];
  return digits && `#${digits.length === 3 ? digits.replace(/./g, "$&$&") : digits}`;
}

/** Puts the browser's picker beside a text field. Unlike the picker alone, the field can be typed in and left blank. */
export function color(widget: Widget): void {
  const input = widget.control("input[type=text]", 'a text input: give f.input { as: "string" }');
  const { field } = widget;
  const { formState } = field.row;
  const picker = widget.part("input", { type: "color", class: "kf-swatch" });
  input.setAttribute("data-color", "");
  input.after(picker);
  whileBound(input, () => {
    const hex = longHex(String(field.value() ?? ""));
    picker.value = hex ?? "#000000";
    picker.toggleAttribute("data-blank", !hex);
    picker.disabled = input.disabled || input.readOnly;
    picker.ariaLabel = say(formState, "row_action", { action: say(formState, "pick_color"), row: field.member.label });
  });
  widget.listen(picker, "input", () => typeInto(input, picker.value));
}
