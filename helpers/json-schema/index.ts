export { type FromJsonSchemaOptions, fromJsonSchema } from "./from/from-json-schema.js";
export type { JsonSchema } from "./schema.js";
export { type ToJsonSchemaOptions, toJsonSchema } from "./to/to-json-schema.js";
