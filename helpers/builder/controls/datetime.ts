import { defineControl } from "../inputs/define-control.js";
import { textControl } from "../inputs/text-control.js";

export const datetime = defineControl(
  "datetime",
  textControl({ helper: "datetimeLocalField", type: "datetime-local" }),
);
