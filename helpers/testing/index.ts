export type { Page, Row, Scope, VisitOptions } from "./api.js";
export { visit } from "./page.js";
