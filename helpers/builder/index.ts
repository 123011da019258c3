export { buttonTo } from "./button-to.js";
export { type Control, type ControlDefinition, type ControlInput, defineControl } from "./define-control.js";
export { FormBuilder } from "./form-builder.js";
export { type FormForOptions, formFor } from "./form-for.js";
export { type Content, html, raw, type SafeHtml } from "./html.js";
export type { Controls, InputOptions } from "./input-options.js";
export { type Theme, themes } from "./themes.js";
export type { Wrapper } from "./wrappers.js";
