import { defineControl } from "../define-control.js";
import { textControl } from "../text-control.js";

export const search = defineControl("search", textControl({ helper: "searchField", type: "search" }));
