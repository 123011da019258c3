import { defineControl } from "../inputs/define-control.js";
import { textControl } from "../inputs/text-control.js";

export const color = defineControl("color", textControl({ helper: "colorField", type: "color", themed: "color" }));
