import { defineControl } from "../define-control.js";
import { textControl } from "../text-control.js";

export const url = defineControl("url", textControl({ helper: "urlField", type: "url" }));
