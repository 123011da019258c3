import pluralize from "pluralize";
import { typeOf } from "../model/types/type.js";
import { checkDeclaration } from "./checks.js";
import { CommandError } from "./command-error.js";
import { type ScaffoldType, TYPES } from "./field-types.js";
import { bestTitle, className, lowerFirst, routeName } from "./names.js";

export interface FieldDeclaration {
  readonly name: string;
  /** The name of its `field` function. */
  readonly typeName: string;
  readonly secret?: boolean;
  readonly file?: boolean;
  readonly type: ScaffoldType;
  readonly required: boolean;
  readonly list: boolean;
  readonly choices?: readonly string[];
  readonly reference?: Reference;
}

/** The model that a field refers to. */
export type Reference = Pick<Declaration, "name" | "className" | "table">;

/** A model as the command line declares it. */
export interface Declaration {
  readonly name: string;
  readonly className: string;
  /** Its route and views folder. */
  readonly plural: string;
  readonly table: string;
  readonly fields: FieldDeclaration[];
  readonly children: Child[];
}

export interface Child extends Declaration {
  readonly association: string;
  readonly many: boolean;
}

const MODIFIERS = ["required", "list"];

function blank(name: string): Declaration {
  const plural = routeName(name);
  return { name, className: className(name), plural, table: plural.replaceAll("-", "_"), fields: [], children: [] };
}

function childOf(parent: Declaration, association: string): Declaration {
  const known = parent.children.find((child) => child.association === association);
  if (known) return known;
  const many = pluralize.isPlural(association);
  const child = { ...blank(lowerFirst(many ? pluralize.singular(association) : association)), association, many };
  parent.children.push(child);
  return child;
}

function choicesIn(argument: string, typeName: string, given: string): string[] {
  const choices = [...new Set(given.split(",").map((each) => each.trim()))];
  if (typeName !== "string" && typeName !== "integer") {
    throw new CommandError(`"${argument}": only a string or an integer can have choices.`);
  }
  const wrong = choices.find((each) => !(typeName === "integer" ? /^(0|-?[1-9]\d{0,14})$/ : /./).test(each));
  if (wrong !== undefined) throw new CommandError(`"${argument}": "${wrong}" cannot be a choice of this ${typeName}.`);
  return choices;
}

/** `author` and `author_id` both give the field `author_id`, which refers to an author unless `target` is given. */
function referring(name: string, target?: string): Pick<FieldDeclaration, "name" | "reference"> {
  const stem = name.replace(/(?<=.)(_id|Id)$/, "");
  return { name: stem + (/\p{Lu}/u.test(name) ? "Id" : "_id"), reference: blank(lowerFirst(target ?? stem)) };
}

function addField(model: Declaration, argument: string): void {
  const given = /=([^:]*)/.exec(argument)?.[1];
  const [path = "", ...words] = argument.replace(/=[^:]*/, "").split(":");
  const steps = path.split(".");
  const name = steps.pop() as string;
  const [typeName = "string", extra] = words.filter((word) => !MODIFIERS.includes(word));
  if (!Object.hasOwn(TYPES, typeName)) {
    throw new CommandError(`"${argument}" has no type "${typeName}". The types: ${Object.keys(TYPES).join(", ")}.`);
  }
  if (extra !== undefined) {
    throw new CommandError(`"${argument}" has one type already, so "${extra}" must be "required" or "list".`);
  }
  const type = TYPES[typeName] as ScaffoldType;
  const list = words.includes("list");
  if (list && type.single) throw new CommandError(`"${argument}": a ${typeName} cannot be a list.`);
  const base = type.base ?? typeName;
  const { secret, file } = typeOf({ type: base });
  if (steps.length && secret) {
    throw new CommandError(`"${argument}": a password is hashed by the record's route, so it cannot be nested.`);
  }
  const declared = { name, typeName: base, secret, file, type, required: words.includes("required"), list };
  const choices = given === undefined || typeName === "references" ? undefined : choicesIn(argument, typeName, given);
  steps
    .reduce(childOf, model)
    .fields.push({ ...declared, choices, ...(typeName === "references" && referring(name, given)) });
}

/** A model and those nested in it, parents first, each with its parent. */
export function family(model: Declaration, parent?: Declaration): [Declaration | Child, Declaration | undefined][] {
  return [[model, parent], ...model.children.flatMap((child) => family(child, model))];
}

/** The fields that hold words of the record's own, which a search looks in. */
export function textFields({ fields }: Declaration): FieldDeclaration[] {
  return fields.filter(
    (each) => typeOf({ type: each.typeName }).verbatim && !each.secret && !each.list && !each.choices,
  );
}

/** The field that names a record in lists and headings. */
export function titleField(model: Declaration): FieldDeclaration | undefined {
  const short = textFields(model).filter(({ type }) => !type.long);
  const best = bestTitle(short.map(({ name }) => name));
  return short.find(({ name }) => name === best);
}

const MOST_COLUMNS = 3;

/** The fields that the index shows beside a record's title. */
export function listedFields(model: Declaration): FieldDeclaration[] {
  const title = titleField(model);
  return model.fields
    .filter((each) => each !== title && !each.secret && !each.file && !each.type.long)
    .slice(0, MOST_COLUMNS);
}

/** A reference would sort by its id, and a list by its JSON, which is not what the column shows. */
export function isSortable({ list, reference }: FieldDeclaration): boolean {
  return !list && !reference;
}

export function uses(model: Declaration, trait: "secret" | "file"): boolean {
  return family(model).some(([{ fields }]) => fields.some((each) => each[trait]));
}

export function declare(name: string, fields: readonly string[]): Declaration {
  const model = blank(lowerFirst(name));
  for (const argument of fields) addField(model, argument);
  checkDeclaration(family(model));
  return model;
}
