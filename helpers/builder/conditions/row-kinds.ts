/**
 * Without JavaScript a conditional member stays visible, because the visitor may yet meet its condition. A row's kind
 * that an add button gave, and that has no control, cannot change. So the members of other kinds are hidden here.
 */
import { conditionalMembers } from "../../model/definition/when.js";
import { controlName, joinPath } from "../../model/paths.js";
import { type Field, memberOf } from "../../model/shape.js";
import { placeOf } from "../error-display.js";
import type { Rendering } from "../rendering.js";
import { conditionNoteId } from "./condition-note.js";

const START_TAG = /<([a-z][^\s<>]*)(\s[^<>]*)>/gi;
const attribute = (attributes: string, name: string): string | undefined =>
  new RegExp(`\\s${name}="([^"]*)"`).exec(attributes)?.[1];

function namesOfControls(markup: string): Set<string | undefined> {
  const shown = [...markup.matchAll(START_TAG)].filter(([, , own = ""]) => attribute(own, "type") !== "hidden");
  // The name may be in hand-written markup, with other quotes or none.
  return new Set(shown.map(([, , own = ""]) => /\sname=["']?([^\s"']*?)(?:\[\])?(?:["'\s]|$)/.exec(own)?.[1]));
}

export function hideOtherKinds({ presetFields, extras, subject, root }: Rendering, markup: string): string {
  if (!presetFields.size || !extras.has("conditions")) return markup;
  const controls = namesOfControls(markup);
  /** Whether the condition holds, for each member that depends on its row's kind alone. */
  const holds = new Map<string | undefined, boolean>();
  const notes = new Set<string | undefined>();
  for (const row of subject.root.all()) {
    const place = placeOf(row, root);
    const isKind = (name: string): boolean => {
      const field = memberOf(row.shape, name) as Field;
      return presetFields.has(field) && !field.when && !controls.has(controlName(place, name));
    };
    for (const member of conditionalMembers(row.shape)) {
      if (!Object.keys(member.when ?? {}).every(isKind)) continue;
      holds.set(joinPath(place.path, member.name), !row.hidden?.has(member.name));
      notes.add(conditionNoteId({ place }, member));
    }
  }
  return markup.replace(START_TAG, (whole, name: string, own: string) => {
    const held = holds.get(attribute(own, "data-when"));
    const isNote = own.includes(" data-when-note") && (held !== undefined || notes.has(attribute(own, "id")));
    if (!(isNote || held === false) || /\shidden(=|\s|$)/.test(own.replace(/"[^"]*"/g, ""))) return whole;
    // The mark tells the `conditions` extra that it may show the element, since a script can change the kind.
    return `<${name} hidden="hidden"${isNote ? "" : ' data-other-kind=""'}${own}>`;
  });
}
