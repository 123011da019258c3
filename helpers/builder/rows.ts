import { orderHidden, rowHiddens } from "../model/bookkeeping.js";
import type { Row } from "../model/form/row.js";
import { type Place, rowPlace, templatePlace } from "../model/paths.js";
import type { Association } from "../model/shape.js";
import { checkOptions, UsageError } from "../model/usage-error.js";
import { escapeText } from "./html.js";
import type { Region, RowScope } from "./rendering.js";

export interface FieldsForOptions {
  /** With JavaScript, keeps one blank row at the end. The collection needs `rejectIf: "allBlank"`. */
  readonly spare?: boolean;
}

const MOST_TEMPLATES = 500;
const DEEPEST = 64;
const MANY_ROWS = 500;

/** The region that this call belongs to. Its first call renders the template row, and a tree reuses its ancestor's. */
function regionFor(
  scope: RowScope,
  association: Association,
  block: string,
  render: (scope: RowScope) => string,
): Region {
  const { rendering } = scope;
  const matches = (region: Region): boolean => region.association === association && region.block === block;
  let depth = 0;
  for (let above = scope.region; above; above = above.parent, depth++) if (matches(above)) return above;
  const known = rendering.regions.find(
    (region) => region.parent === scope.region && region.caller !== scope && matches(region),
  );
  if (known) {
    known.caller = scope;
    return known;
  }
  const id = rendering.regions.length;
  if (id >= MOST_TEMPLATES || depth >= DEEPEST) {
    throw new UsageError(
      `fieldsFor("${association.name}") nests without end. A tree needs one model and one block for every level.`,
    );
  }
  const region = { id, association, block, parent: scope.region, template: "", caller: scope };
  rendering.regions.push(region);
  const row = rendering.subject.blankRow(scope.row, association);
  region.template = render({ rendering, row, place: templatePlace(id), inert: true, region });
  return region;
}

function postRows({ rendering, place, row: parent }: RowScope, association: Association, rows: readonly Row[]): void {
  const modelled = !!rendering.subject.form;
  // A `hasOne` that was replaced has one set of names for two rows, and the new row's `_new` says it all.
  const posted = (association.many ? rows : [rows.find((row) => !row.removed) ?? rows[0]]).filter(
    (row): row is Row => !!row && (row.persisted || (modelled && !row.removed)),
  );
  for (const row of posted) {
    for (const hidden of rowHiddens(rowPlace(place, association, row.key), row.id, row.removed)) rendering.post(hidden);
  }
  // A stored `hasOne` that has no id leaves no row behind when it is removed, and saying nothing would keep it.
  if (modelled && !association.many && !posted.length && parent.source?.[association.name]) {
    for (const hidden of rowHiddens(rowPlace(place, association, ""), null, true)) rendering.post(hidden);
  }
  if (modelled && association.many && (posted.length || !parent.parent)) {
    const keys = posted.map((row) => row.key);
    rendering.post(orderHidden(place, association.name, keys));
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
  options: FieldsForOptions,
  block: string,
  render: (scope: RowScope) => string,
): string {
  const { rendering, row: parent, inert } = scope;
  const association = rendering.subject.association(parent, name);
  checkOptions("fieldsFor", options, ["spare"]);
  if (options.spare && !association.rejectIf) {
    throw new UsageError(
      `A spare row would be saved. Give ${parent.shape.name}.${name} the option rejectIf: "allBlank".`,
    );
  }
  const region = regionFor(scope, association, block, render);
  const rows = parent.rows(name);
  if (!inert) postRows(scope, association, rows);
  rendering.errors.reach(parent, name);
  let markup = `<!--ko rows: { of: '${name}', template: ${region.id}${options.spare ? ", spare: true" : ""} }-->`;
  for (const row of rows) {
    if (row.removed) continue;
    rendering.errors.reach(row, "base");
    const place = escapedPlace(rowPlace(scope.place, association, row.key));
    const [marker, body] = [`<!--row ${row.key}-->`, render({ rendering, row, place, inert, region })];
    // `join` copies a row's many pieces into one string. That pays once they would outlive a garbage collection.
    markup += rows.length > MANY_ROWS ? [marker, body].join("") : marker + body;
  }
  return `${markup}<!--/ko-->`;
}
