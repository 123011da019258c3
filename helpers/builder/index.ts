export { buttonTo } from "./button-to.js";
export { FormBuilder } from "./form-builder.js";
export { type FormForOptions, formFor } from "./form-for.js";
export { type Content, html, raw, type SafeHtml } from "./html.js";
export type { InputOptions } from "./input.js";
export { type Theme, themes } from "./themes.js";
