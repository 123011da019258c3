import type { Extra } from "./interface.js";

/** The extras that are loaded. The core calls their hooks in this order. */
export const extras: Extra[] = [];
