import ko from "knockout";
import { fullMessage, say } from "../../../model/wording.js";
import type { FormState } from "../state/form-state.js";
import type { MemberState } from "../state/member-state.js";

/** Something that the visitor and someone else both changed. Until one of its methods is called, saving waits. */
export interface Clash {
  /** "Question 2: Text was also changed by someone else". */
  readonly message: string;
  /** For a field, each side's value as a reader sees it. */
  readonly yours?: string;
  readonly theirs?: string;
  /** The one side that can be chosen, if the form cannot hold the other. */
  readonly only: ko.Observable<"yours" | "theirs" | undefined>;
  keepYours(): void;
  useTheirs(): void;
}

/** What each clash is about, and whether its row was in the form when it arose. */
const subjects = new WeakMap<Clash, readonly [MemberState, listed: boolean]>();

export function subjectOfClash(clash: Clash): MemberState | undefined {
  return subjects.get(clash)?.[0];
}

/** Drops the clash on this member, and the clashes of rows that were removed or brought back since. */
export function settleClashes(formState: FormState, memberState?: MemberState): void {
  formState.clashes.remove((clash) => {
    const [subject, listed] = subjects.get(clash) as [MemberState, boolean];
    const { row } = subject;
    return (
      subject === memberState || row.listed !== listed || !(subject === row.base ? row.collection?.row : row)?.attached
    );
  });
}

export function addClash(
  memberState: MemberState,
  phrase: string,
  take: () => void,
  values: Pick<Clash, "yours" | "theirs"> = {},
): Clash {
  const { row, member } = memberState;
  const { formState } = row;
  const text = say(formState, phrase);
  const message = member
    ? fullMessage(formState, row.title, member.label, text)
    : fullMessage(formState, "", row.title, text);
  const keepYours = (): void => settleClashes(formState, memberState);
  const useTheirs = (): void => {
    formState.quietly(take);
    keepYours();
  };
  const clash: Clash = { message, ...values, only: ko.observable(), keepYours, useTheirs };
  clash.only.subscribe(() => formState.clashes.valueHasMutated());
  keepYours();
  subjects.set(clash, [memberState, row.listed]);
  formState.clashes.push(clash);
  return clash;
}
