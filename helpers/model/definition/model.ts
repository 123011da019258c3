import type { StandardSchemaV1 } from "@standard-schema/spec";
import { catalogueFor } from "../catalogue.js";
import { checkedChoices } from "../choices.js";
import { describe, describeDefaults } from "../describe/describe.js";
import type { PageData } from "../description.js";
import { checkForm } from "../form/check.js";
import type { Form, FormOptions, ParseOptions, Unchecked } from "../form/form.js";
import { blankForm, readSubmission } from "../form/open.js";
import { pluralName } from "../inflect.js";
import type { Input } from "../input/to-params.js";
import { allOrNone } from "../rules/all-or-none.js";
import { withConfirmations } from "../rules/confirmation.js";
import {
  type Association,
  type Data,
  type Field,
  isAssociation,
  type Rule,
  type ServerShape,
  type Step,
  toArray,
} from "../shape.js";
import { checkOptions, UsageError, unknownName } from "../usage-error.js";
import { inZones } from "../zones.js";
import { inlineRules } from "./declare-rules.js";
import type { Definitions, Naming, ValuesOf } from "./definition.js";
import { anything, checkValues, flag, type OptionChecks, optionalString } from "./option-checks.js";
import type { Validate } from "./options.js";
import { checkMemberName, checkModelName, checkReferences } from "./references.js";
import { declareSteps, extendSteps, narrowSteps, type StepsOption, stepsOption } from "./steps.js";
import { checkConditions } from "./when.js";

type Name<V> = Exclude<keyof V & string, "id">;

/** What `defineModel` takes after the fields. */
export interface ModelOptions<V = Data> {
  readonly label?: string;
  /** Whole-record rules, which also run while fields are blank or invalid. One may give messages by field: `{ endsOn: "is before the start" }`. */
  readonly validate?: Validate<Unchecked<V>, Unchecked<V>>;
  /** Fields that are filled in together or not at all, or several such groups. */
  readonly allOrNone?: readonly Name<V>[] | readonly (readonly Name<V>[])[];
  /** Any Standard Schema. Its issues become errors; what it outputs is not used. */
  readonly schema?: StandardSchemaV1;
  /** The property of a stored record that holds its version. The default is `lock_version`. */
  readonly version?: string;
  /** The members of each step, in order: `{ about: ["name"], work: ["employer"], review: [] }`. */
  readonly steps?: StepsOption<Name<V>>;
}

/** An immutable definition. `V` is the type of a valid form's values. */
export interface Model<V = Data> extends ServerShape {
  /** A form to render, for a stored record, for a new one with some values, or blank. */
  form(record?: object | null, options?: FormOptions): Form<V>;
  /** A submitted form. It rejects with a `RequestError` only for input that is malformed or over a limit. */
  parse(input: Input, options?: ParseOptions): Promise<Form<V>>;
  /** What a viewmodel with no form is made from, and the model's usual address. `record` and `list` call it. */
  describe(options?: FormOptions): Pick<PageData, "description" | "defaults"> & { readonly url: string };
  pick<K extends Name<V>>(...names: (K | readonly K[])[]): Model<Pick<V, K | ("id" & keyof V)>>;
  omit<K extends Name<V>>(...names: (K | readonly K[])[]): Model<Omit<V, K>>;
  /** Adds or replaces fields. Whole-record rules add to those that the model has. */
  extend<F extends Definitions>(
    fields: F & NoInfer<Naming<keyof V | keyof F>>,
    options?: ModelOptions<Omit<V, keyof F> & ValuesOf<F>>,
  ): Model<Omit<V, keyof F> & ValuesOf<F>>;
}

/**
 * The type of a valid form's `values`.
 * @example
 * function publish(post: Values<typeof Post>) {}
 */
export type Values<M> = M extends Model<infer V> ? V : never;

const OPTIONS: OptionChecks = {
  label: (value) => flag(value) === true || "a string",
  validate: anything,
  allOrNone: (value) =>
    (Array.isArray(value) && value.flat().every((name) => typeof name === "string")) ||
    "an array of field names, or several such arrays",
  schema: (value) => !value || "~standard" in Object(value) || "a Standard Schema, such as one from zod or valibot",
  version: optionalString,
  steps: stepsOption,
};

interface ModelDeclaration {
  readonly name: string;
  readonly definitions: Definitions;
  readonly settings: Pick<ModelOptions, "label" | "schema" | "version">;
  readonly rules: readonly Rule[];
  readonly groups: readonly (readonly string[])[];
  readonly leftOut: readonly string[];
  readonly steps: readonly Step[];
}

function extended(declaration: ModelDeclaration, added: Definitions, options: ModelOptions = {}): ModelDeclaration {
  const { name } = declaration;
  if (!added || typeof added !== "object") throw new UsageError(`The model ${name} needs an object of fields.`);
  checkOptions(`The model ${name}`, options, Object.keys(OPTIONS));
  checkValues(`The model ${name}`, options, OPTIONS);
  const { validate, allOrNone: grouped = [], steps, ...settings } = options;
  const definitions = { ...declaration.definitions, ...added };
  return {
    name,
    definitions,
    steps: steps ? extendSteps(declaration.steps, steps, Object.keys(definitions)) : declaration.steps,
    settings: { ...declaration.settings, ...settings },
    rules: [...declaration.rules, ...inlineRules(name, validate)],
    groups: [...declaration.groups, ...((typeof grouped[0] === "string" ? [grouped] : grouped) as string[][])],
    leftOut: declaration.leftOut.filter((each) => !Object.hasOwn(added, each)),
  };
}

function narrowed(
  declaration: ModelDeclaration,
  listed: readonly (string | readonly string[])[],
  keep: boolean,
): ModelDeclaration {
  const names = listed.flatMap((each) => toArray(each));
  const known = Object.keys(declaration.definitions);
  for (const name of names) if (!known.includes(name)) throw unknownName(declaration.name, "field", name, known);
  const stays = (name: string): boolean => names.includes(name) === keep;
  return {
    ...declaration,
    definitions: Object.fromEntries(Object.entries(declaration.definitions).filter(([name]) => stays(name))),
    groups: declaration.groups.map((group) => group.filter(stays)),
    steps: narrowSteps(declaration.steps, (name) => known.includes(name) && stays(name)),
    leftOut: [...declaration.leftOut, ...known.filter((name) => !stays(name))],
  };
}

function build(declaration: ModelDeclaration): Model {
  const { name, settings, rules, groups, leftOut } = declaration;
  const members = Object.entries(declaration.definitions).map(([member, definition]) => {
    checkMemberName(name, member);
    if (definition?.declare) return definition.declare(name, member);
    throw new UsageError(`${name}.${member} must be a call such as field.string(), hasMany(Model) or hasOne(Model).`);
  });
  const groupRules = groups.map((group) => allOrNone({ fields: group }));
  const fields = withConfirmations(members.filter((each): each is Field => !isAssociation(each))).map((field) => {
    // Reading a fixed list of choices now shows a mistake in it at definition.
    if (field.options && typeof field.options !== "function") checkedChoices(field, field.options);
    return { ...field, rules: [...field.rules, ...groupRules.filter((_, at) => groups[at]?.includes(field.name))] };
  });
  const declared = members.map((member) => member.name);
  const model: Model = {
    name,
    version: "lock_version",
    ...settings,
    rules,
    leftOut,
    steps: declareSteps(name, declaration.steps, declared, fields),
    fields,
    associations: members.filter((each): each is Association => isAssociation(each)),
    names: declared.flatMap((each) => [
      each,
      ...fields.flatMap((twin) => (twin.implied && twin.name === `${each}_confirmation` ? twin.name : [])),
    ]),
    form: (record, options) => blankForm(model, record, options),
    parse: async (input, options) => checkForm(readSubmission(model, input, options)),
    describe: ({ locale, context = {} } = {}) => ({
      description: describe(inZones(model, context), catalogueFor(locale)),
      defaults: describeDefaults(model, context),
      url: `/${pluralName(name)}`,
    }),
    pick: (...names) => build(narrowed(declaration, names, true)) as never,
    omit: (...names) => build(narrowed(declaration, names, false)) as never,
    extend: (added, options) => build(extended(declaration, added, options as ModelOptions)) as never,
  };
  checkReferences({ ...model, rules: [...rules, ...groupRules] });
  checkConditions(model);
  return Object.freeze(model);
}

/**
 * Declares a model once, for the server and the browser.
 * @example
 * const Post = defineModel("post", { title: field.string({ presence: true }), comments: hasMany(Comment) });
 */
export function defineModel<F extends Definitions>(
  name: string,
  fields: F & NoInfer<Naming<keyof F>>,
  options?: ModelOptions<ValuesOf<NoInfer<F>>>,
): Model<ValuesOf<F>> {
  checkModelName(name);
  const empty = { name, definitions: {}, settings: {}, rules: [], groups: [], leftOut: [], steps: [] };
  return build(extended(empty, fields, options as ModelOptions)) as never;
}
