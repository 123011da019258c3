import { type Field, type Step, toArray } from "../../../model/shape.js";
import { isUpload } from "../../../model/types/files.js";
import { core, type FormState, type MemberState, type RowState, typeOf, type View } from "../../core/for-extras.js";

type Faulty = readonly MemberState[];

/** The root's members in these steps, and the members of all the rows below them. */
export function membersIn(root: RowState, steps: readonly Step[]): MemberState[] {
  const isIn = ({ name }: MemberState): boolean => steps.some(({ members }) => members.includes(name));
  const rows = root.collections.filter(isIn).flatMap((collection) => collection.rows().flatMap((row) => row.all()));
  return [...root.members.filter(isIn), ...rows.flatMap((row) => row.members)];
}

/** The root's member that a member is, or is below. */
export function topOf(member: MemberState): MemberState {
  return member.row.collection ? topOf(member.row.collection) : member;
}

export function clashing({ clashes }: FormState): MemberState[] {
  return clashes().flatMap((clash) => core.subjectOfClash(clash) ?? []);
}

export function fieldOf(member: MemberState): Field | undefined {
  return member.row.fields.find((field) => field === member)?.member;
}

function isFile(member: MemberState): boolean {
  const field = fieldOf(member);
  return !!field && !!typeOf(field).file;
}

/** Only the server knows the choices that a function or a lookup gives. */
function needsServer(member: MemberState): boolean {
  const { options, lookup, normalize } = fieldOf(member) ?? {};
  return member.isActive() && (member.asksServer || options === true || !!lookup || !!normalize);
}

function hasUploads(root: RowState): boolean {
  return root.all().some(({ fields }) => fields.some(({ value }) => toArray(value()).some(isUpload)));
}

/** Shows what the browser's rules find, and gives the members at fault. */
function showProblems(members: readonly MemberState[]): MemberState[] {
  const faulty = members.filter((member) => member.problems().length);
  for (const member of faulty) core.setMessages(member, [...member.clientMessages(), ...member.status.server]);
  return faulty;
}

/** Shows what the server finds. If it does not answer the visitor goes on, since the last submit checks everything. */
async function askServer(view: View, steps: readonly Step[]): Promise<Faulty> {
  const { root } = view.formState;
  const texts = (): string => String(core.checkRequest(view)?.body);
  const [request, asked] = [core.checkRequest(view), texts()];
  const reply = request && (await core.ask(view.form, request));
  if (texts() !== asked) return check(view, steps);
  if (reply?.status !== 200 || !reply.body?.errors) return [];
  const found = new Map<MemberState, string[]>();
  for (const [path, messages] of Object.entries(reply.body.errors as Record<string, string[]>)) {
    const member = core.memberAt(view.formState, path);
    found.set(member, [...(found.get(member) ?? []), ...toArray(messages)]);
  }
  // A check carries no files, so it may be wrong about a file field, and about whatever a rule blames for a missing file.
  const isPartial = hasUploads(root);
  const members = membersIn(root, steps).filter((member) => !isFile(member) && (!isPartial || needsServer(member)));
  for (const member of members) core.setMessages(member, found.get(member) ?? []);
  return members.filter((member) => found.has(member));
}

function checkNow(view: View, steps: readonly Step[]): Faulty | Promise<Faulty> {
  const { root } = view.formState;
  const members = membersIn(root, steps);
  const faulty = showProblems(members);
  const asks = members.length && [root.base, ...members].some((each) => needsServer(each) || each.status.server.length);
  return faulty.length || !asks ? faulty : askServer(view, steps);
}

/** Checks some steps and shows their errors. It gives the members at fault, at once unless the server must be asked. */
export function check(view: View, steps: readonly Step[]): Faulty | Promise<Faulty> {
  const { root, checks } = view.formState;
  if (!steps.length) return [];
  core.readControls(view);
  const answer = core.pendingAnswer(view.formState, {});
  if (answer) return answer.then(() => check(view, steps));
  // The route may be about to say that a chosen file is too large.
  if (checks.size && membersIn(root, steps).some(isFile) && hasUploads(root))
    return Promise.allSettled(checks).then(() => checkNow(view, steps));
  return checkNow(view, steps);
}
