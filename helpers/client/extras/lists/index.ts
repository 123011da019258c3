export { list } from "./list.js";
export type { List, ListOptions } from "./list-type.js";
