export { buttonTo } from "./button-to.js";
export { FormBuilder } from "./form-builder.js";
export { type FormForOptions, formFor } from "./form-for.js";
export { type Content, html, raw, type SafeHtml } from "./html.js";
export { type Control, type ControlDefinition, type ControlInput, defineControl } from "./inputs/define-control.js";
export type { Controls, InputOptions } from "./inputs/input-options.js";
export type { Wrapper } from "./inputs/wrappers.js";
export { type Theme, themes } from "./themes.js";
