import { say } from "../../core/for-extras.js";
import { whileBound } from "../../shared/elements.js";
import { typeInto } from "../../shared/type-into.js";
import type { ElementBinding } from "./element-binding.js";

/** A picker takes only `#rrggbb`. */
function longHex(text: string): string | undefined {
  const digits = /^#?([\da-f]{3}|[\da-f]{6})$/i.exec(text.trim())?.[1];
  return digits && `#${digits.length === 3 ? digits.replace(/./g, "$&$&") : digits}`;
}

/**
 * Puts the browser's picker beside a text field, which can then be typed in and left blank too. In any other element
 * the picker stands alone, and writes the binding's argument.
 */
export function color(binding: ElementBinding): void {
  const isAlone = binding.editsArgument && !binding.element.matches("input,select,textarea");
  const input = isAlone
    ? undefined
    : binding.control("input[type=text]", 'a text input: give f.input { as: "string" }');
  const { edited } = binding;
  const picker = binding.part("input", { type: "color", class: "kf-swatch" });
  if (input) {
    binding.bindArgument("value");
    input.setAttribute("data-color", "");
    input.after(picker);
  } else binding.element.append(picker);
  whileBound(binding.element, () => {
    const hex = longHex(String(edited.value() ?? ""));
    picker.value = hex ?? "#000000";
    picker.toggleAttribute("data-blank", !hex);
    picker.disabled = !!input && (input.disabled || input.readOnly);
    picker.ariaLabel = binding.nameFor(say(binding.words, "pick_color"), edited);
  });
  binding.listen(picker, "input", () => (input ? typeInto(input, picker.value) : edited.value(picker.value)));
}
