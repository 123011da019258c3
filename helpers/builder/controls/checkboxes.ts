import { groupControl } from "../inputs/choice-control.js";
import { defineControl } from "../inputs/define-control.js";

export const checkboxes = defineControl("checkboxes", groupControl("checkbox"));
