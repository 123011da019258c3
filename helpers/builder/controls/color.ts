import { defineControl } from "../define-control.js";
import { textControl } from "../text-control.js";

export const color = defineControl("color", textControl({ helper: "colorField", type: "color", themed: "color" }));
