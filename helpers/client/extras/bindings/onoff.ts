import type { Widget } from "./widget.js";

/** Makes a checkbox look and read as a switch. */
export function onoff(widget: Widget): void {
  const box = widget.control("input[type=checkbox]", "a checkbox");
  widget.bindArgument("checked");
  box.setAttribute("role", "switch");
  box.setAttribute("data-onoff", "");
}
