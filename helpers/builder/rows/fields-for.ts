import type { Row } from "../../model/form/row.js";
import { type Place, rowPlace } from "../../model/paths.js";
import type { Association } from "../../model/shape.js";
import { UsageError } from "../../model/usage-error.js";
import { controlHidden } from "../../model/wire/hidden.js";
import { orderHidden, rowHiddens, rowsToPost } from "../../model/wire/rows.js";
import { forRow, rowsNote } from "../conditions/conditional.js";
import { rowValuesMark } from "../conditions/row-values.js";
import { escapeText } from "../html.js";
import * as checks from "../option-checks.js";
import type { RowScope } from "../rendering.js";

export interface FieldsForOptions {
  /** With JavaScript, keeps one blank row at the end. The collection needs `rejectIf: "allBlank"`. */
  readonly spare?: boolean;
}

interface FieldsForArguments {
  /** The rows to render, if not all. */
  readonly objects?: unknown;
  readonly options: FieldsForOptions;
}

/** Reads what comes between the name and the block: an object, options, or both. */
export function fieldsForArguments([first, second]: readonly unknown[]): FieldsForArguments {
  if (second !== undefined) return { objects: first ?? undefined, options: second as FieldsForOptions };
  const isOwn = !first || (first.constructor === Object && Object.keys(first).every((key) => key === "spare"));
  return isOwn ? { options: first || {} } : { objects: first, options: {} };
}

/** A longer row is not joined, because each row around it would copy it again. */
const LONGEST_JOINED = 32_768;

function postRows({ rendering, place, row: parent }: RowScope, association: Association, rows: readonly Row[]): void {
  const { isParsed } = rendering.subject;
  // A query changes nothing that is stored, so its rows need no ids or marks.
  if (rendering.isQuery && isParsed) return;
  const posted = rowsToPost(association, rows, !!parent.source?.[association.name]);
  for (const row of posted) {
    for (const hidden of rowHiddens(rowPlace(place, association, row.key), row, isParsed)) rendering.post(hidden);
  }
  if (isParsed && association.many && (posted.length || !parent.parent)) {
    // This replaces an earlier call's order, because a call that is given an object may add a row.
    rendering.hiddens.set(...orderHidden(place, association.name, posted));
  }
}

/** Checked names and keys hold nothing to escape. But reading each string once joins its pieces, which speeds up every use. */
function escapedPlace({ name, id, path }: Place): Place {
  return { name: escapeText(name), id: escapeText(id), path };
}

/** The rows of an association between comments, which are legal anywhere and force no wrapper. */
export function fieldsFor(
  scope: RowScope,
  name: string,
  { objects, options }: FieldsForArguments,
  block: object,
  render: (scope: RowScope) => string,
): string {
  const { rendering, row: parent, inert } = scope;
  const association = rendering.subject.association(parent, name);
  checks.assertOptions("fieldsFor", options, { spare: checks.flag });
  if (options.spare && !association.rejectIf) {
    throw new UsageError(
      `A spare row would be saved. Give ${parent.shape.name}.${name} the option rejectIf: "allBlank".`,
    );
  }
  const renderMarked = (own: RowScope): string => forRow(own, render(own));
  // Calls in a loop over objects share a template, which calls from one scope do not.
  const template = rendering.templates.for(objects ? { ...scope } : scope, association, block, renderMarked);
  const renderRows = (rows: readonly Row[]): string => {
    let markup = "";
    for (const row of rows) {
      if (row.removed) continue;
      rendering.rowComments++;
      rendering.errors.reach(row, "base");
      const place = escapedPlace(rowPlace(scope.place, association, row.key));
      const own = { rendering, row, place, inert, template };
      const renderRow = (): string => renderMarked(own) + rowValuesMark(own);
      const [marker, body] = [`<!--row ${row.key}-->`, rendering.budget?.row(row, renderRow) ?? renderRow()];
      // `join` copies a row's many pieces into one string, before a garbage collection has to move them.
      markup += body.length > LONGEST_JOINED ? marker + body : [marker, body].join("");
    }
    return markup;
  };
  const chosen = objects ? rendering.chosenRows.choose(scope, association, objects, renderRows) : undefined;
  // A loop over a collection's rows need not post them all for each.
  if (!inert && (chosen?.changesPosted ?? true)) postRows(scope, association, parent.rows(name));
  if (chosen && rendering.subject.isParsed && !rendering.isQuery)
    rendering.post(controlHidden(rendering.root, parent.shape.name, name, "some"));
  rendering.errors.reach(parent, name);
  const note = association.when ? rowsNote(scope, association, template.markup) : "";
  const start = `${note}<!--ko rows: { of: '${name}', template: ${template.id}${options.spare ? ", spare: true" : ""}${chosen?.options ?? ""} }-->`;
  rendering.rowComments += 2;
  return `${start}${renderRows(chosen?.rows ?? parent.rows(name))}${chosen?.after ?? ""}<!--/ko-->`;
}
