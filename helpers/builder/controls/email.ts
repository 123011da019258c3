import { defineControl } from "../inputs/define-control.js";
import { textControl } from "../inputs/text-control.js";

export const email = defineControl("email", textControl({ helper: "emailField", type: "email" }));
