/** What differs in a form that is sent by GET, whose every input ends up in an address that people see and share. */
import { defaultOf } from "../model/form/reading/read-fields.js";
import { type Field, type Shape, toArray } from "../model/shape.js";
import { UsageError } from "../model/usage-error.js";
import type { Rendering } from "./rendering.js";
import type { Subject } from "./subjects/subject.js";
import { attributesOf, postedName, tagFinder } from "./tags-in.js";

const findControls = tagFinder("input|select|textarea|button");

/** A control with one of these names hides the form element's method, which the script calls. */
const FORM_METHODS = ["matches", "closest", "contains", "append"];

export function checkBareForm(subject: Subject, isQuery: boolean): void {
  if (subject.form && !isQuery) {
    throw new UsageError('Only readQuery reads the bare names of "as: false". Give the form method: "get" too.');
  }
  const taken = subject.root.shape.fields.find(({ name }) => FORM_METHODS.includes(name));
  if (taken) {
    throw new UsageError(`With "as: false", a control named "${taken.name}" hides form.${taken.name}(). Rename it.`);
  }
}

/**
 * Whether a control that may post nothing needs a hidden input to say so. A query leaves it out where it can, which is
 * wherever a missing field has no default to fall back on.
 */
export function needsEmptier({ isQuery, subject, root }: Rendering, field: Field): boolean {
  if (!isQuery) return true;
  if (!subject.form) return !!root.name;
  return toArray(defaultOf(field, subject.context)).some((each) => each !== false && each !== "");
}

/** Tells the parameters that a form's controls replace, if the address that it is sent to has them already. */
export function ownParameters(markup: string, { associations }: Shape, root: string): (name: string) => boolean {
  const names = new Set(findControls(markup).map((tag) => postedName(attributesOf(tag))));
  const rows = associations.map(({ name }) => (root ? `${root}[${name}_attributes][` : `${name}_attributes[`));
  return (name) =>
    names.has(name.replace(/\[\]$/, "")) || name === "_intent" || rows.some((start) => name.startsWith(start));
}
