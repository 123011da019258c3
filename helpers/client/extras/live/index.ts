import "./binding.js";

export { type Live, type LiveOptions, live } from "./live.js";
