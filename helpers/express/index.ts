export { type EtaEngineConfig, etaEngine } from "../eta/engine.js";
export { forms } from "./forms.js";
export { type FormSavedOptions, formSaved } from "./reply/form-saved.js";
export { renderForm } from "./reply/render-form.js";
export { type ReadFormOptions, readForm, readParams } from "./request/read-form.js";
export { readQuery } from "./request/read-query.js";
export type { ResourceOptions } from "./resource/options.js";
export { resource } from "./resource/resource.js";
export type { FormsOptions } from "./settings.js";
