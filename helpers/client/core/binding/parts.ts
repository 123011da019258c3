import type { Control } from "../../shared/elements.js";
import type { Extra } from "../interface.js";
import { extras } from "../loaded-extras.js";

/** How an extra reads and writes a control that holds only a part of its field's text. Undefined for other controls. */
export function asPart(control: Control): Extra["parts"] {
  return extras.find(({ parts }) => parts && control.matches(parts.selector))?.parts;
}
