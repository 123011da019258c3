import { joinPath } from "../../../model/paths.js";
import { toArray } from "../../../model/shape.js";
import { ACTIVE, MERGED } from "../../../model/wire/conditions.js";
import type { FormState } from "../../core/for-extras.js";
import { isDisputed, isShown } from "./disputes.js";
import { membersOf } from "./members.js";
import { holdsTheirChange } from "./merging.js";

/** Makes a form's entries say what the visitor sees. */
export function postShown(formState: FormState, data: FormData): void {
  const members = membersOf(formState);
  const holdsFile = (value: unknown): boolean => value instanceof Blob;
  // A hidden file would not be saved, but would take time, and might break a limit for a reason that nobody can see.
  const files = members.flatMap((member) => {
    const chosen = toArray(member.value.peek()).filter(holdsFile);
    return chosen.length && !isShown(member) ? chosen : [];
  });
  const names = files.length ? [...data].flatMap(([name, value]) => (files.includes(value) ? name : [])) : [];
  for (const name of names) data.delete(name);
  // The server says once that a member does not count, and the next save goes on without it.
  const active = members.flatMap((each) => {
    if (!each.member.when || !each.isActive() || isDisputed(each)) return [];
    const path = joinPath(each.row.place.path, each.name);
    return holdsTheirChange(each) ? path + MERGED : !each.row.persisted || each.isDirty() ? path : [];
  });
  data.delete(ACTIVE);
  if (active.length && !formState.page.query) data.set(ACTIVE, active.join(" "));
}
