/**
 * The page may judge a condition differently from the server, which alone knows what a normalized or computed value is,
 * or that of a type which the page lacks. So a member that the server has found fault with is shown, until a value that
 * its condition reads changes.
 */
import ko from "knockout";
import { toArray } from "../../../model/shape.js";
import type { FormState } from "../../core/for-extras.js";
import { type Member, namedBy, withOwners } from "./members.js";

/** What each member's condition read when the server last found fault with it, or with something in it. */
const disputes = new WeakMap<Member, ko.Observable<string | undefined>>();

function disputeOf(member: Member): ko.Observable<string | undefined> {
  if (!disputes.has(member)) disputes.set(member, ko.observable());
  return disputes.get(member) as ko.Observable<string | undefined>;
}

function valuesRead(member: Member): string {
  return JSON.stringify(namedBy(member).map(({ row, name }) => toArray(row.record[name]).map(String)));
}

export function noteDisputes({ root }: FormState): void {
  for (const row of root.all()) {
    const members = [...row.fields, ...row.collections];
    const faulty = row.members.filter(({ status }) => status.server.length);
    for (const each of faulty.flatMap((state) => withOwners(members.find((own) => own === state) ?? row.collection)))
      if (each.member.when) disputeOf(each)(valuesRead(each));
  }
}

export function isDisputed(member: Member): boolean {
  const read = disputeOf(member)();
  return read !== undefined && read === valuesRead(member);
}

export function isShown(member: Member): boolean {
  return withOwners(member).every((each) => each.meetsCondition() || isDisputed(each));
}
