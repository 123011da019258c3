/**
 * A save clears hidden members, and its reply clears them in the page. That is right after a press of Save. It would
 * lose what was typed after an autosave, or if the member has been shown again meanwhile, so then it is put back.
 */
import { toArray } from "../../../model/shape.js";
import { type CollectionState, type FieldState, type FormState, typeOf } from "../../core/for-extras.js";

type MemberState = FieldState | CollectionState;

interface Saving {
  readonly isBackground: boolean;
  /** The members that were hidden in the request. */
  readonly hidden: readonly MemberState[];
  /** What they held when the reply came. */
  held?: unknown[];
}

const saves = new WeakMap<FormState, Saving>();

export function noteRequest(formState: FormState, isBackground: boolean): void {
  const members = formState.root.all().flatMap(({ fields, collections }) => [...fields, ...collections]);
  saves.set(formState, { isBackground, hidden: members.filter((each) => each.member.when && !each.isActive()) });
}

/** A stored file is gone with the save, and a password is not kept after one. */
function keepable(memberState: MemberState): unknown {
  const value = memberState.value.peek();
  const type = "rows" in memberState ? undefined : typeOf(memberState.member);
  const kept = toArray(value).filter((each) => !type?.secret && (!type?.file || each instanceof Blob));
  return Array.isArray(value) ? kept : kept[0];
}

export function noteReply(formState: FormState): void {
  const saving = saves.get(formState);
  if (saving) saving.held = saving.hidden.map(keepable);
}

export function putBack(formState: FormState): void {
  const { isBackground, hidden = [], held = [] } = saves.get(formState) ?? {};
  formState.quietly(() =>
    hidden.forEach((member, at) => {
      const isWanted = toArray(held[at]).length && (isBackground || member.isActive());
      if (isWanted && member.value.peek() !== held[at] && !("compute" in member.member)) member.value(held[at]);
    }),
  );
}
