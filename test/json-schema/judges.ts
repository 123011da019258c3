import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";

/** Ajv in its strictest mode, so that a schema which it only tolerates fails too. */
export function validator(schema) {
  const ajv = new Ajv2020({ strict: true, strictRequired: false });
  addFormats(ajv);
  return ajv.compile(JSON.parse(JSON.stringify(schema)));
}

export async function errorsOf(Model, record, options?) {
  return (await Model.parse({ [Model.name]: record }, options)).errors.toJSON();
}

/** A record with an id is parsed as an update. */
export async function parses(Model, record) {
  const options = "id" in record ? { record: { id: record.id } } : {};
  return (await Model.parse({ [Model.name]: record }, options)).ok;
}
