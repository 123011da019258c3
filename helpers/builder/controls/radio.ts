import { groupControl } from "../choice-control.js";
import { defineControl } from "../define-control.js";

export const radio = defineControl("radio", groupControl("radio"));
