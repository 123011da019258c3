import { defineControl } from "../define-control.js";
import { textControl } from "../text-control.js";

export const datetime = defineControl(
  "datetime",
  textControl({ helper: "datetimeLocalField", type: "datetime-local" }),
);
