export * from "./builder/index.js";
export * from "./model/index.js";
