import { defineControl } from "../define-control.js";
import { textControl } from "../text-control.js";

export const email = defineControl("email", textControl({ helper: "emailField", type: "email" }));
