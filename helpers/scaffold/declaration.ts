import pluralize from "pluralize";
import { typeOf } from "../model/types/type.js";
import { checkDeclaration } from "./checks.js";
import { type FieldType, TYPES } from "./field-types.js";
import { className, lowerFirst, routeName } from "./names.js";
import { Refusal } from "./refusal.js";

export interface FieldDeclaration {
  readonly name: string;
  /** The name of its `field` function. */
  readonly typeName: string;
  readonly secret?: boolean;
  readonly file?: boolean;
  readonly type: FieldType;
  readonly required: boolean;
  readonly list: boolean;
}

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

function addField(model: Declaration, argument: string): void {
  const [path = "", ...words] = argument.split(":");
  const steps = path.split(".");
  const name = steps.pop() as string;
  const [typeName = "string", extra] = words.filter((word) => !MODIFIERS.includes(word));
  if (!Object.hasOwn(TYPES, typeName)) {
    throw new Refusal(`"${argument}" has no type "${typeName}". The types: ${Object.keys(TYPES).join(", ")}.`);
  }
  if (extra !== undefined) {
    throw new Refusal(`"${argument}" has one type already, so "${extra}" must be "required" or "list".`);
  }
  const type = TYPES[typeName] as FieldType;
  const list = words.includes("list");
  if (list && type.single) throw new Refusal(`"${argument}": a ${typeName} cannot be a list.`);
  const base = type.base ?? typeName;
  const { secret, file } = typeOf({ type: base });
  if (steps.length && secret) {
    throw new Refusal(`"${argument}": a password is hashed by the record's route, so it cannot be nested.`);
  }
  steps
    .reduce(childOf, model)
    .fields.push({ name, typeName: base, secret, file, type, required: words.includes("required"), list });
}

/** A model and those nested in it, parents first, each with its parent. */
export function family(model: Declaration, parent?: Declaration): [Declaration | Child, Declaration | undefined][] {
  return [[model, parent], ...model.children.flatMap((child) => family(child, model))];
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
