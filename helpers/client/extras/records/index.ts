import "./form-api.js";

export { applyBindings } from "./apply-bindings.js";
export { type Call, configure, type Hooks, type RemoteOptions } from "./hooks.js";
export { type RecordOptions, record } from "./record.js";
