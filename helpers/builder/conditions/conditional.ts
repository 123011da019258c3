/** Marks the markup of a member that has a `when`, so that the `conditions` extra can hide it. */
import { hasConditions, membersNamed } from "../../model/definition/when.js";
import type { Row } from "../../model/form/row.js";
import { joinPath } from "../../model/paths.js";
import { perModel } from "../../model/per-model.js";
import { type Association, isAssociation, type Member, memberFor } from "../../model/shape.js";
import type { RowScope } from "../rendering.js";
import { conditionNote } from "./condition-note.js";
import { withTopLevelAttributes } from "./top-level.js";

/** What only a list or a table can hold, so that no note may stand beside it. */
const ITEM = /^(t[rdh]|tbody|li|d[td]|opt\w+)$/i;

/** Whether any member has a `when` or a `compute`. Other forms need not look up each helper's member. */
const isReactive = perModel(
  (shapes, root) => hasConditions(root) || shapes.some(({ fields }) => fields.some(({ compute }) => compute)),
);

function mark({ rendering, row, inert }: RowScope, name: string, path: string, markup: string): string {
  if (!rendering.extras.has("conditions")) {
    rendering.extras.add("conditions");
    const named = [...membersNamed(rendering.subject.root.shape)];
    // The browser cannot decide such a condition without the server's value.
    if (named.some((on) => !isAssociation(on) && (on.compute || on.normalize))) rendering.extras.add("computed");
  }
  const inactive = inert || row.isActive(name) ? "" : " data-inactive";
  return withTopLevelAttributes(markup, ` data-when="${path}"${inactive}`);
}

/** The member's note, unless it has one already or this markup has no place for it. */
function noteBeside(scope: RowScope, member: Member, markup: string): string {
  const { conditionNotes } = scope.rendering;
  const path = joinPath(scope.place.path, member.name);
  if (!member.when || ITEM.test(/<([a-z]+)/i.exec(markup)?.[1] ?? "") || conditionNotes.has(path)) return "";
  conditionNotes.add(path);
  return conditionNote(scope, member, "span");
}

/** Where the note that says when the member applies goes. `own` is for markup that has it inside. */
type NotePlace = "after" | "own" | "none";

/** Renders something that belongs to a member, and so is hidden with it. */
export function forMember(scope: RowScope, name: string, note: NotePlace, render: () => string): string {
  const { rendering, row, place } = scope;
  const { form } = rendering.subject;
  const member = form && isReactive(form.model) ? memberFor(row.shape, String(name)) : undefined;
  if (member && !isAssociation(member) && member.compute) rendering.extras.add("computed");
  const path = member?.when && joinPath(place.path, member.name);
  if (!path || rendering.marking === member) return render();
  const outer = rendering.marking;
  if (note === "own") rendering.conditionNotes.add(path);
  let markup: string;
  try {
    // What a wrapper holds is hidden with it.
    if (note === "own") rendering.marking = member;
    markup = render();
  } finally {
    rendering.marking = outer;
  }
  if (markup && note === "after") markup += noteBeside(scope, member, markup);
  return mark(scope, member.name, path, markup);
}

function mayBeHidden(row: Row | undefined): boolean {
  return !!row?.association && (!!row.association.when || mayBeHidden(row.parent));
}

/** A row's markup, marked if a `when` can hide the row. It may be beside that of the row above it, and not inside. */
export function forRow(scope: RowScope, markup: string): string {
  return mayBeHidden(scope.row) ? mark(scope, "base", scope.place.path, markup) : markup;
}

/** The note that goes before the rows of a `fieldsFor`. `sample` is a row's markup. */
export function rowsNote(scope: RowScope, association: Association, sample: string): string {
  const note = noteBeside(scope, association, sample);
  return note && mark(scope, association.name, joinPath(scope.place.path, association.name), note);
}
