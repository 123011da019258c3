import type { ElementBinding } from "./element-binding.js";

/** Makes a checkbox look and read as a switch. */
export function onoff(binding: ElementBinding): void {
  const box = binding.control("input[type=checkbox]", "a checkbox");
  binding.bindArgument("checked");
  box.setAttribute("role", "switch");
  box.setAttribute("data-onoff", "");
}
