import { groupControl } from "../choice-control.js";
import { defineControl } from "../define-control.js";

export const checkboxes = defineControl("checkboxes", groupControl("checkbox"));
