import { type Data, type Field, type Shape, toArray } from "../../../model/shape.js";
import { typeOf } from "../../../model/types/type.js";
import type { Control } from "../../shared/elements.js";
import type { View } from "../binding/view.js";
import type { FieldState } from "../state/field-state.js";
import { type Snapshot, takeSnapshot } from "./snapshot.js";

const SECRET = ["cc-number", "cc-csc", "one-time-code", "current-password", "new-password"].reduce(
  (selector, token) => `${selector},[autocomplete~=${token} i]`,
  "[type=password]",
);
/** The end of a control's name: the template or the association of its row, if it is in one, and its field. */
const NAME_END = /(?:^__name(\d+)__|\[([^\]]+)_attributes\](?:\[[^\]]*\])?)?\[([^\]]+)\](?:\[\])?$/;

/**
 * For each form, its secret fields as "association field". A field stays here, also when the form is bound again,
 * because a "show password" button changes the control's type.
 */
const secrets = new WeakMap<Node, Set<string>>();
/** The forms that were searched in this turn. A caller asks about every field of every row. */
const searched = new WeakSet<View>();

function note({ form }: View, association: string | undefined, field: string): void {
  secrets.set(form, (secrets.get(form) ?? new Set<string>()).add(`${association ?? ""} ${field}`));
}

/** A bound control need not have its field's name. */
export function noteSecret(view: View, control: Control, { row, name }: FieldState): void {
  if (control.matches(SECRET)) note(view, row.collection?.name, name);
}

/** Searches by name, which also finds the controls of unbound rows and of row templates. */
export function noteSecrets(view: View): void {
  const { form, templates } = view;
  // Chromium finds one attribute far faster than any of several.
  const found = ["[type=password]", "[autocomplete]"]
    .flatMap((selector) => [...(form.getRootNode() as Document).querySelectorAll<Control>(selector)])
    .filter((control) => control.form === form && control.matches(SECRET));
  for (const { content } of templates.values()) found.push(...content.querySelectorAll<Control>(SECRET));
  let markup: string | undefined;
  for (const { name } of found) {
    const [, template, association, field] = NAME_END.exec(name) ?? [];
    if (template) markup ??= form.innerHTML;
    const owner = template ? markup?.match(`rows: { of: '([^']+)', template: ${template}\\b`)?.[1] : association;
    if (field) note(view, owner, field);
  }
}

/** Whether a field's values must stay out of the browser's storage. */
function isSecret(view: View, field: Field): boolean {
  const { shapes } = view.formState;
  if (!searched.has(view)) {
    searched.add(view);
    queueMicrotask(() => searched.delete(view));
    noteSecrets(view);
  }
  const isNoted = (association: string): boolean => !!secrets.get(view.form)?.has(`${association} ${field.name}`);
  return (
    typeOf(field).secret ||
    (isNoted("") && !!shapes[0]?.fields.includes(field)) ||
    shapes.some(({ associations }) =>
      associations.some(({ name, model }) => isNoted(name) && model.fields.includes(field)),
    )
  );
}

/** Gives the fields that a snapshot leaves out their stored values, so that a save does not blank them. */
export function fillLeftOut(shape: Shape, data: Data, stored: Data = {}): void {
  for (const { name } of shape.fields) if (!(name in data)) data[name] = stored[name];
  for (const { name, model } of shape.associations) {
    const byId = new Map(toArray<Data>(stored[name] as Data).map((row) => [row.id, row]));
    for (const row of toArray<Data>(data[name] as Data)) if (row.id != null) fillLeftOut(model, row, byId.get(row.id));
  }
}

/** A snapshot that may go into the browser's storage. */
export function snapshotWithoutSecrets(view: View): Snapshot {
  return takeSnapshot(view.formState, (field) => isSecret(view, field));
}
