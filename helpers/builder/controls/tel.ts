import { defineControl } from "../define-control.js";
import { textControl } from "../text-control.js";

export const tel = defineControl("tel", textControl({ helper: "telephoneField", type: "tel" }));
