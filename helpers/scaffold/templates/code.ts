import { posix } from "node:path";
import type { Modules } from "../plan.js";
import type { Project } from "../project.js";

/** What a template needs to write one module. */
export interface Code {
  readonly project: Project;
  /** The text, in TypeScript only. */
  ts(text: string): string;
  /** The quoted specifier of another generated module. */
  from(module: keyof Modules): string;
  /** The same for any module of the project, given without its extension. */
  fromPath(module: string): string;
}

/** Every word of the user's goes into code through this, `key` or `member`. */
export function quote(text: unknown): string {
  return JSON.stringify(text);
}

function isIdentifier(name: string): boolean {
  return /^[a-z]\w*$/i.test(name);
}

export function key(name: string): string {
  return isIdentifier(name) ? name : quote(name);
}

export function member(object: string, name: string): string {
  return isIdentifier(name) ? `${object}.${name}` : `${object}[${quote(name)}]`;
}

export function indent(text: string): string {
  return text.replace(/^(?=.)/gm, "  ");
}

type Line = string | false | undefined;

export function lines(...all: (Line | readonly Line[])[]): string {
  return all
    .flat()
    .filter((line) => typeof line === "string")
    .join("\n");
}

export function codeFor(project: Project, modules: Modules, file: string): Code {
  const fromPath = (module: string): string => {
    const path = posix.relative(posix.dirname(file), module);
    return quote(`${path.startsWith("../") ? "" : "./"}${path}${project.importExtension}`);
  };
  return {
    project,
    ts: (text) => (project.typescript ? text : ""),
    from: (module) => fromPath(modules[module]),
    fromPath,
  };
}
