import type { Model } from "../../index.js";
import { isObject } from "../schema.js";
import { checkOptions, usageError } from "../usage.js";
import { Keywords } from "./keywords.js";
import { Reader } from "./reader.js";
import { type ReadingOptions, Source, type Unsupported } from "./source.js";

/**
 * What `fromJsonSchema` takes after the schema.
 * @example
 * fromJsonSchema("pet", api.components.schemas.Pet, { document: api, ignore: ["writeOnly"] });
 */
export interface FromJsonSchemaOptions extends ReadingOptions {
  /** The document that a `$ref` such as `#/components/schemas/Pet` points into. */
  readonly document?: object;
  /** The zone that people type a `date-time` in. The default is UTC. */
  readonly timeZone?: string;
  /** Is told of each keyword that cannot be honoured, in place of an error. */
  readonly onUnsupported?: (unsupported: Unsupported) => void;
}

function listed(problems: readonly Unsupported[]): string {
  return problems.map(({ path, reason }) => `\n  ${path}: ${reason}.`).join("");
}

/**
 * A model from the JSON Schema of an object. It throws if there is a keyword that it cannot honour, naming each.
 * @example
 * const Signup = fromJsonSchema("signup", z.toJSONSchema(z.object({ email: z.email() })));
 */
export function fromJsonSchema<V = Record<string, unknown>>(
  name: string,
  schema: object,
  options: FromJsonSchemaOptions = {},
): Model<V> {
  checkOptions("fromJsonSchema", options, ["document", "timeZone", "ignore", "json", "askForIds", "onUnsupported"]);
  if (!isObject(schema) || typeof schema.parse === "function" || schema.kind === "schema") {
    throw usageError(
      'fromJsonSchema takes a name and a JSON Schema, as in fromJsonSchema("post", z.toJSONSchema(Post)).',
    );
  }
  const { document, timeZone = "UTC", onUnsupported } = options;
  const source = new Source(schema, document, timeZone, options);
  const reader = new Reader(source);
  const keywords = new Keywords(source, [{ schema, path: "#" }]);
  if (keywords.impossible) throw usageError(`The schema of ${name} accepts nothing, because a part of it is false.`);
  if (reader.typeOf(keywords) !== "object") {
    const causes = listed([...source.unsupported.values()]).replace(/\. (If you ignore|With \{ json).*/g, ".");
    throw usageError(`The schema of ${name} must describe an object with properties.${causes}`);
  }
  const model = reader.model(keywords, name, true)();
  const problems = [...source.unsupported.values()].filter((problem) => !source.ignores(problem));
  if (onUnsupported) for (const problem of problems) onUnsupported(problem);
  else if (problems.length) {
    throw usageError(
      `The model ${name} cannot honour these keywords:${listed(problems)}\n` +
        `To go on without one, list its path or its name: { ignore: [${JSON.stringify(problems[0]?.path)}] }.`,
    );
  }
  return model as Model<V>;
}
