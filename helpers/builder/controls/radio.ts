import { groupControl } from "../inputs/choice-control.js";
import { defineControl } from "../inputs/define-control.js";

export const radio = defineControl("radio", groupControl("radio"));
