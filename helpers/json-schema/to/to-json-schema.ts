import type { Association, Field, Model, Rule } from "../../index.js";
import { defined, type JsonSchema } from "../schema.js";
import { checkOptions, usageError } from "../usage.js";
import type { Member } from "./constraint.js";
import { membersOf, Writer } from "./writer.js";

type RuleHook = (options: Rule["options"], member?: Field | Association) => JsonSchema | undefined;

/**
 * What `toJsonSchema` takes after the model.
 * @example
 * toJsonSchema(Offer, { types: { percent: { type: "number" } }, rules: { boxes: ({ size }) => ({ multipleOf: size }) } });
 */
export interface ToJsonSchemaOptions {
  /** The default is the model's label, or its name. */
  readonly title?: string;
  /** Fields and associations to leave out. A child's is a path: `"questions.note"`. */
  readonly ignore?: readonly string[];
  /** Whether a record, at any depth, may have undeclared properties. The default is false. */
  readonly additionalProperties?: boolean;
  /** The schema of one value, by the name of a type. */
  readonly types?: Readonly<Record<string, JsonSchema | ((field: Field) => JsonSchema | undefined)>>;
  /** The keywords for a rule, by its name. A whole-record rule has no member. */
  readonly rules?: Readonly<Record<string, JsonSchema | RuleHook>>;
}

function memberAt(model: Model<unknown>, path: string): Member {
  const [name, ...rest] = path.split(".");
  const member = membersOf(model).find((each) => each.name === name);
  if (member && !rest.length) return member;
  if (member && "many" in member) return memberAt(member.model as Model, rest.join("."));
  throw usageError(`toJsonSchema cannot ignore "${path}". The model ${model.name} has: ${model.names.join(", ")}.`);
}

/**
 * The JSON Schema (draft 2020-12) of a model's record. A rule that it cannot express is named in a `$comment`.
 * @example
 * app.get("/schemas/post", (req, res) => res.json(toJsonSchema(Post, { ignore: ["internalNote"] })));
 */
export function toJsonSchema(model: Model<unknown>, options: ToJsonSchemaOptions = {}): JsonSchema {
  if (!Array.isArray(model?.names)) throw usageError("toJsonSchema needs a model from defineModel.");
  checkOptions("toJsonSchema", options, ["title", "ignore", "additionalProperties", "types", "rules"]);
  const writer = new Writer(model, options, new Set(options.ignore?.map((path) => memberAt(model, path))));
  const { title = model.name, ...record } = writer.record(model);
  return defined({
    $schema: "https://json-schema.org/draft/2020-12/schema",
    title: options.title ?? title,
    ...record,
    $defs: Object.keys(writer.definitions).length ? writer.definitions : undefined,
  });
}
