import { type Child, type Declaration, type FieldDeclaration, family } from "../declaration.js";
import { type Code, indent, key, lines, quote } from "./code.js";

function optionsOf(...options: (string | false | undefined)[]): string {
  const given = options.filter(Boolean);
  return given.length ? `{ ${given.join(", ")} }` : "";
}

function fieldLine({ name, typeName, type, required, list }: FieldDeclaration): string {
  const presence = required && "presence: true";
  const scalar = `field.${typeName}(${optionsOf(!list && presence, type.options)})`;
  return `${key(name)}: ${list ? `field.list(${scalar}${presence ? `, ${optionsOf(presence)}` : ""})` : scalar},`;
}

function associationLine({ association, className, many }: Child): string {
  const options = optionsOf("allowDestroy: true", many && 'orderBy: "position"');
  return `${key(association)}: ${many ? "hasMany" : "hasOne"}(${className}, ${options}),`;
}

function definition({ name, className, fields, children }: Declaration): string {
  const members = lines(fields.map(fieldLine), children.map(associationLine));
  return `export const ${className} = defineModel(${quote(name)}, {\n${indent(members)}\n});\n`;
}

export function modelFile(_code: Code, model: Declaration): string {
  const models = family(model).map(([each]) => each);
  const kinds = models.flatMap(({ children }) => children.map(({ many }) => (many ? "hasMany" : "hasOne")));
  const imports = ["defineModel", "field", ...new Set(kinds.sort())];
  return lines(`import { ${imports.join(", ")} } from "knockform";\n`, models.reverse().map(definition));
}
