import { defineControl } from "../inputs/define-control.js";
import { textControl } from "../inputs/text-control.js";

export const tel = defineControl("tel", textControl({ helper: "telephoneField", type: "tel" }));
