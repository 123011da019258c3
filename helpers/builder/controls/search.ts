import { defineControl } from "../inputs/define-control.js";
import { textControl } from "../inputs/text-control.js";

export const search = defineControl("search", textControl({ helper: "searchField", type: "search" }));
