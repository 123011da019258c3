/**
 * Without JavaScript a conditional member stays visible, because the visitor may yet meet its condition. A row's kind
 * that an add button gave, and that has no control, cannot change. So the members of other kinds are hidden here.
 */

import { conditionalMembers } from "../../model/definition/when.js";
import { controlName, joinPath } from "../../model/paths.js";
import { type Field, memberOf } from "../../model/shape.js";
import { placeOf } from "../error-display.js";
import type { Rendering } from "../rendering.js";
import { allTags, attributesOf, postedName } from "../tags-in.js";
import { conditionNoteId } from "./condition-note.js";

/** The members whose condition names only their row's kind. */
interface KindMembers {
  /** Whether the condition holds, by the member's path. */
  readonly holds: Map<string | undefined, boolean>;
  /** The ids of their notes. */
  readonly notes: Set<string | undefined>;
}

function kindMembers({ presetFields, subject, root }: Rendering, controls: Set<string | undefined>): KindMembers {
  const members: KindMembers = { holds: new Map(), notes: new Set() };
  for (const row of subject.root.all()) {
    const place = placeOf(row, root);
    const isKind = (name: string): boolean => {
      const field = memberOf(row.shape, name) as Field;
      return presetFields.has(field) && !field.when && !controls.has(controlName(place, name));
    };
    for (const member of conditionalMembers(row.shape)) {
      if (!Object.keys(member.when ?? {}).every(isKind)) continue;
      members.holds.set(joinPath(place.path, member.name), !row.hidden?.has(member.name));
      members.notes.add(conditionNoteId({ place }, member));
    }
  }
  return members;
}

/** The attributes that hide an element, if it belongs to another kind or is the note of such a condition. */
function hiding(own: ReadonlyMap<string, string>, { holds, notes }: KindMembers): string {
  if (own.has("hidden")) return "";
  const held = holds.get(own.get("data-when"));
  if (own.has("data-when-note") && (held !== undefined || notes.has(own.get("id")))) return ' hidden="hidden"';
  // The mark tells the `conditions` extra that it may show the element, since a script can change the kind.
  return held === false ? ' hidden="hidden" data-other-kind=""' : "";
}

export function hideOtherKinds(rendering: Rendering, markup: string): string {
  if (!rendering.presetFields.size || !rendering.extras.has("conditions")) return markup;
  const tags = allTags(markup)
    .filter(({ text }) => /name|data-when/i.test(text))
    .map((tag) => ({ at: tag.start + tag.name.length + 1, own: attributesOf(tag) }));
  const controls = tags.filter(({ own }) => own.get("type") !== "hidden").map(({ own }) => postedName(own));
  const members = kindMembers(rendering, new Set(controls));
  const pieces = tags.map(({ at, own }, index) => markup.slice(tags[index - 1]?.at, at) + hiding(own, members));
  return pieces.join("") + markup.slice(tags.at(-1)?.at);
}
