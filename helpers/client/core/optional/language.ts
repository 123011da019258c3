import type { Description, PageData } from "../../../model/description.js";
import { type Member, type Text, toArray } from "../../../model/shape.js";
import type { View } from "../binding/view.js";
import {
  cast,
  checkRequest,
  isKnownType,
  learnMarks,
  memberAt,
  partsOf,
  readControls,
  relabel,
  send,
  setMessages,
  typeOf,
  writeControl,
} from "../for-optional.js";
import type { Language } from "../interface.js";
import type { FieldState } from "../state/field-state.js";
import type { FormState } from "../state/form-state.js";
import type { MemberState } from "../state/member-state.js";
import type { RowState } from "../state/row-state.js";
import type { ErrorMap } from "../state/server-errors.js";

function relabelShapes({ shapes }: FormState, { models }: Description): void {
  const take = (own: Partial<Member>, given: Partial<Member> | undefined): unknown =>
    given && Object.assign(own, { label: given.label, messages: given.messages });
  shapes.forEach((shape, index) => {
    const model = models[index];
    if (model?.name !== shape.name) return;
    const members = [...model.fields, ...model.associations] as Partial<Member>[];
    take(shape as Partial<Member>, model as Partial<Member>);
    for (const own of [...shape.fields, ...shape.associations]) {
      take(
        own,
        members.find(({ name }) => name === own.name),
      );
    }
  });
}

/** Gives the text in the new language for a field of a type that the page lacks. */
export type Respell = (
  field: Pick<FieldState, "name"> & { readonly row: Pick<RowState, "shape"> },
  held: unknown,
) => unknown;

function reformat(field: FieldState, respell: Respell): void {
  const { name, row } = field;
  const held = field.value.peek();
  const holdsText = !isKnownType(field.member.type);
  const value = holdsText ? respell(field, held) : held;
  if (holdsText) row.stored[name] = respell(field, row.stored[name]);
  if (value !== held) field.assign(value);
  const isLocalised = value !== held || typeOf(field.member).localised !== false;
  const { controls } = partsOf(field);
  // Input that was no value may be one now, and the server will read it so.
  if (field.status.failure) field.set(cast(field.member, field.raw, field.row.formState.locale), field.raw);
  else if (isLocalised) field.raw = undefined;
  for (const control of controls) {
    if (isLocalised || control.matches("select,[type=radio],[type=checkbox]")) writeControl(control, field);
  }
}

/** Old text to new, for the messages that both descriptions have and that take no parameters. */
function glossary(before: Description, after: Description): Map<Text, Text | undefined> {
  const parts = ["messages", "phrases"] as const;
  return new Map(parts.flatMap((part) => Object.entries(before[part]).map(([key, text]) => [text, after[part][key]])));
}

/** Asks the form's route to say again what only it knows. A message that it does not repeat stays as it is. */
async function askAgain(view: View, members: readonly MemberState[]): Promise<void> {
  const { formState } = view;
  const { clock } = formState;
  const request = members.length && !formState.page.plain && checkRequest(view);
  const reply = request ? await send(request) : undefined;
  for (const [path, messages] of Object.entries((reply?.status === 200 && reply.body?.errors) || {}) as [
    string,
    ErrorMap[string],
  ][]) {
    const memberState = memberAt(formState, path);
    if (members.includes(memberState) && memberState.changedAt <= clock) setMessages(memberState, toArray(messages));
  }
}

/** Puts a form's state into another language, once its markup is. It resolves when the server's errors are too. */
function changeLanguage(view: View, { description, defaults }: PageData, respell: Respell): Promise<void> {
  const { form, formState, hiddenInputs } = view;
  const rows = formState.root.all();
  const known = glossary(formState.description.peek(), description);
  // What was last announced can still be reached with a screen reader.
  view.announcer?.replaceChildren();
  learnMarks(description);
  relabelShapes(formState, description);
  Object.assign(formState.page, { description }, !formState.page.plain && { defaults });
  if (!formState.page.plain) hiddenInputs.set(`${formState.root.place.name}[_locale]`, description.locale);
  formState.description(description);
  // Undo and Reset bring removed rows back, so they change too.
  const kept = new Set([...rows, ...formState.undoable.peek()]);
  for (const { collections } of kept)
    for (const each of collections) for (const row of [...each.baseline, ...each.rows.peek()]) kept.add(row);
  formState.quietly(() => {
    for (const { fields } of kept) for (const field of fields) reformat(field, respell);
  });
  formState.storedChanged.valueHasMutated();
  readControls(view);
  // Widgets that show a control's text read it again, because its format has changed.
  formState.description.valueHasMutated();
  formState.clashes.valueHasMutated();
  relabel(view, [form]);
  const unknown = rows
    .flatMap(({ members }) => members)
    .filter((memberState) => {
      const { server } = memberState.status;
      const texts = server.map((text) => known.get(text));
      if (!texts.every((text) => typeof text === "string")) return true;
      if (texts.length) memberState.update({ server: texts });
      return false;
    });
  return askAgain(view, unknown);
}

export const language: Language = { changeLanguage };
