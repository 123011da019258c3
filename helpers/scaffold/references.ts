import { CommandError } from "./command-error.js";
import { type Declaration, family, type Reference, titleField } from "./declaration.js";
import { bestTitle, columnName, lowerFirst } from "./names.js";
import { filesIn, type Project } from "./project.js";

/** A model that is referred to, with the field that names its records. */
export interface ReferencedModel extends Reference {
  readonly title: string;
  /** The module that exports it, without its extension. */
  readonly module: string;
}

/** The project's files are read as text, because running them could start a server or need a compiler. */
function findIn(project: Project, reference: Reference): ReferencedModel {
  const { name, className } = reference;
  const start = `export const ${className} = defineModel(`;
  const [file, text] = filesIn(project, `${project.source}models`).find(([, each]) => each.includes(start)) ?? [];
  if (!file || !text) {
    throw new CommandError(
      `No file in ${project.source}models exports the model ${className}. Scaffold ${name} first, or name another model, as in author:references=user.`,
    );
  }
  const [body = ""] = text.slice(text.indexOf(start) + start.length).split("defineModel(");
  const strings = [...body.matchAll(/(?:^|[{,])\s*"?([\p{L}\p{N}_-]+)"?: field\.string\((?![^)]*options:)/gmu)];
  const title = bestTitle(strings.map((match) => match[1] as string));
  if (!title) throw new CommandError(`${className} in ${file} has no string field to name its records by. Add one.`);
  return { ...reference, title, module: file.replace(/\.\w+$/, "") };
}

/** Each model that the fields refer to, once. */
export function targetsOf(model: Declaration, project: Project): ReferencedModel[] {
  const all = family(model).flatMap(([{ fields }]) => fields.flatMap(({ reference }) => reference ?? []));
  return [...new Map(all.map((each) => [each.table, each])).values()].map((reference) => {
    if (reference.table !== model.table) return findIn(project, reference);
    const title = titleField(model)?.name;
    if (title) return { ...reference, title, module: `${project.source}models/${columnName(model.name)}` };
    throw new CommandError(`${model.name} refers to itself, so it needs a string field to name its records by.`);
  });
}

/** What the lookup of a model that is referred to is called, in the model and in the context. */
export function lookupName({ className }: Reference): string {
  return `${lowerFirst(className)}Lookup`;
}
