import { forMember } from "../conditions/conditional.js";
import { SCOPE } from "../control-helpers.js";
import { labelText } from "../elements/label.js";
import type { FormBuilder } from "../form-builder.js";
import { escapeText, raw, type SafeHtml } from "../html.js";
import type { RowScope } from "../rendering.js";
import { tag, withClass } from "../tag.js";

/** The block for every row. It is one function, so that a tree knows that each level is the same. */
function rowInputs(f: FormBuilder): SafeHtml {
  const { rendering, row } = f[SCOPE];
  const moves = row.association?.orderBy ? `${f.moveUp()} ${f.moveDown()} ` : "";
  return raw(tag("div", withClass(rendering.theme.row), `${f.error("base")}${f.inputs()}${moves}${f.removeItem()}`));
}

function collection(f: FormBuilder, scope: RowScope, name: string): string {
  const { theme, subject, catalogue } = scope.rendering;
  const association = subject.association(scope.row, name);
  const rows = f.fieldsFor(name, rowInputs);
  const hint = catalogue.hint(scope.row.shape, association);
  const heading =
    tag("legend", withClass(theme.legend), escapeText(labelText(scope, name))) +
    (hint ? tag(theme.hintTag ?? "div", withClass(theme.hint), escapeText(hint)) : "");
  return tag("fieldset", withClass(theme.wrapper), `${heading}${f.error(name)}${rows}${f.addItem(name)}`);
}

/** The named members, or all of them, with nested rows and their buttons. */
export function allInputs(f: FormBuilder, scope: RowScope, names: readonly string[]): string {
  const { row } = scope;
  const { subject } = scope.rendering;
  return (names.length ? names : subject.names(row))
    .map((name) =>
      subject.holdsRows(row, name) ? forMember(scope, name, "none", () => collection(f, scope, name)) : f.input(name),
    )
    .join("");
}
