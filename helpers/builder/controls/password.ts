import { defineControl } from "../define-control.js";
import { textControl } from "../text-control.js";

export const password = defineControl("password", textControl({ helper: "passwordField", type: "password" }));
