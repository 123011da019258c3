/**
 * Two things that their save cleared cannot be put back as they were. A stored file is deleted, and a form cannot link
 * a `belongsTo` again, only add a record with the same values. The visitor is told of each before the next save.
 */
import { type Clash, core } from "../../core/for-extras.js";
import type { Member } from "./members.js";

/** A member, and the members of its rows at any depth. */
function withContents(member: Member): Member[] {
  const rows = "rows" in member ? member.rows.peek().flatMap((row) => row.all()) : [];
  return [member, ...rows.flatMap(({ fields, collections }) => [...fields, ...collections])];
}

/** If the answer to another clash hides the member, their side is taken for this one too. */
function askWhileShown(member: Member, clash: Clash | undefined): void {
  if (!clash) return;
  const { clashes } = member.row.formState;
  const watch = clashes.subscribe((open) => {
    const isOpen = open.includes(clash);
    if (isOpen && member.isActive()) return;
    watch.dispose();
    if (isOpen) clash.useTheirs();
  });
}

function noteLoss(member: Member): () => Clash | undefined {
  if (!("rows" in member)) return core.noteFiles(member);
  const linked = member.member.belongsTo && member.rows.peek().find((row) => row.persisted);
  return () => (linked && !linked.persisted ? core.addClash(member, "unlinked", () => member.value(null)) : undefined);
}

/** Notes the files and links in a member before a merge, and gives the function that asks about those that are gone. */
export function noteLosses(member: Member): () => void {
  const noted = withContents(member).map((each) => [each, noteLoss(each)] as const);
  return () => {
    for (const [each, ask] of noted) if (each.isActive()) askWhileShown(each, ask());
  };
}
