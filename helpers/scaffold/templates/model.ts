import { type Child, type Declaration, type FieldDeclaration, family } from "../declaration.js";
import { lookupName, targetsOf } from "../references.js";
import { type Code, indent, key, lines, quote } from "./code.js";

function optionsOf(...options: (string | false | undefined)[]): string {
  const given = options.filter(Boolean);
  return given.length ? `{ ${given.join(", ")} }` : "";
}

function fieldLine({ name, typeName, type, required, list, choices, reference }: FieldDeclaration): string {
  const presence = required && "presence: true";
  const offered = choices && `options: [${choices.map(typeName === "integer" ? String : quote).join(", ")}]`;
  const outer = [presence, offered, reference && `lookup: ${lookupName(reference)}`];
  const scalar = `field.${typeName}(${optionsOf(...(list ? [] : outer), type.options)})`;
  const ofList = optionsOf(...outer);
  return `${key(name)}: ${list ? `field.list(${scalar}${ofList && `, ${ofList}`})` : scalar},`;
}

function associationLine({ association, className, many }: Child): string {
  const options = optionsOf("allowDestroy: true", many && 'orderBy: "position"');
  return `${key(association)}: ${many ? "hasMany" : "hasOne"}(${className}, ${options}),`;
}

function definition({ name, className, fields, children }: Declaration): string {
  const members = lines(fields.map(fieldLine), children.map(associationLine));
  return `export const ${className} = defineModel(${quote(name)}, {\n${indent(members)}\n});\n`;
}

/** A model knows no database, so its lookups ask those that the routes put in the context. */
function lookups({ ts, project }: Code, names: readonly string[]): string[] {
  const one = (name: string): string => {
    const own = project.typescript ? `(context as Lookups).${name}` : `context.${name}`;
    return `const ${name}${ts(": Lookup")} = {
  search: (text, context) => ${own}.search(text, context),
  find: (ids, context) => ${own}.find(ids, context),
};\n`;
  };
  const types = `type Lookup = ReturnType<typeof storeLookup>;\ntype Lookups = Record<${names.map(quote).join(" | ")}, Lookup>;\n\n`;
  const start = `${ts(types)}// The routes have the database, and put each lookup in the context.\n`;
  return names.map((name, index) => (index ? "" : start) + one(name));
}

export function modelFile(code: Code, model: Declaration): string {
  const names = targetsOf(model, code.project).map(lookupName);
  const models = family(model).map(([each]) => each);
  const kinds = models.flatMap(({ children }) => children.map(({ many }) => (many ? "hasMany" : "hasOne")));
  const imports = ["defineModel", "field", ...new Set(kinds.sort())];
  if (names.length && code.project.typescript) imports.push("type storeLookup");
  return lines(
    `import { ${imports.join(", ")} } from "knockform";\n`,
    lookups(code, names),
    models.reverse().map(definition),
  );
}
