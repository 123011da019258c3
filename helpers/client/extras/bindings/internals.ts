export { autocomplete } from "./autocomplete.js";
export { typeInto, Widget } from "./widget.js";
