import { defineControl } from "../inputs/define-control.js";
import { textControl } from "../inputs/text-control.js";

export const password = defineControl("password", textControl({ helper: "passwordField", type: "password" }));
