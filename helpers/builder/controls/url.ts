import { defineControl } from "../inputs/define-control.js";
import { textControl } from "../inputs/text-control.js";

export const url = defineControl("url", textControl({ helper: "urlField", type: "url" }));
