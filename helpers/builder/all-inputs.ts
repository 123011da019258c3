import { labelText } from "./elements/label.js";
import type { FormBuilder } from "./form-builder.js";
import { escapeText, raw } from "./html.js";
import type { RowScope } from "./rendering.js";
import { tag, withClass } from "./tag.js";

function collection(f: FormBuilder, scope: RowScope, name: string): string {
  const { theme, subject, catalogue } = scope.rendering;
  const association = subject.association(scope.row, name);
  const ordered = association.orderBy || !subject.form;
  const rows = f.fieldsFor(name, (row) => {
    const moves = ordered ? `${row.moveUp()} ${row.moveDown()} ` : "";
    return raw(tag("div", withClass(theme.row), `${row.error("base")}${row.inputs()}${moves}${row.removeItem()}`));
  });
  const hint = catalogue.hint(scope.row.shape, association);
  const heading =
    tag("legend", withClass(theme.legend), escapeText(labelText(scope, name))) +
    (hint ? tag("div", withClass(theme.hint), escapeText(hint)) : "");
  return tag("fieldset", withClass(theme.wrapper), `${heading}${f.error(name)}${rows}${f.addItem(name)}`);
}

/** The named members, or all of them, with nested rows and their buttons. */
export function allInputs(f: FormBuilder, scope: RowScope, names: readonly string[]): string {
  const { row } = scope;
  const { subject } = scope.rendering;
  return (names.length ? names : subject.names(row))
    .map((name) => (subject.holdsRows(row, name) ? collection(f, scope, name) : f.input(name)))
    .join("");
}
