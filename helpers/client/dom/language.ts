import type { Description } from "../../model/description.js";
import { type Member, type Text, toArray } from "../../model/shape.js";
import { cast } from "../../model/types/cast.js";
import { learnMarks } from "../../model/types/marks.js";
import { typeOf } from "../../model/types/type.js";
import type { FieldSlot } from "../state/field-slot.js";
import { send } from "../state/send.js";
import { type ErrorMap, setMessages, slotAt } from "../state/server-errors.js";
import type { Slot } from "../state/slot.js";
import type { Tree } from "../state/tree.js";
import { writeControl } from "./control-values.js";
import { relabel } from "./row-labels.js";
import { checkRequest } from "./server-check.js";
import { readControls } from "./submit.js";
import { partsOf, type View } from "./view.js";

function relabelShapes({ shapes }: Tree, { models }: Description): void {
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

function respell(slot: FieldSlot): void {
  const spelled = typeOf(slot.member).localised !== false;
  const { controls } = partsOf(slot);
  // Input that was no value may be one now, and the server will read it so.
  if (slot.state.failure) slot.set(cast(slot.member, slot.raw, slot.row.tree.locale), slot.raw);
  else if (spelled) slot.raw = undefined;
  for (const control of controls) {
    if (spelled || control.matches("select,[type=radio],[type=checkbox]")) writeControl(control, slot);
  }
}

/** Old text to new, for the messages that both descriptions have and that take no parameters. */
function glossary(before: Description, after: Description): Map<Text, Text | undefined> {
  const parts = ["messages", "phrases"] as const;
  return new Map(parts.flatMap((part) => Object.entries(before[part]).map(([key, text]) => [text, after[part][key]])));
}

/** Asks the form's route to say again what only it knows. A message that it does not repeat stays as it is. */
async function askAgain(view: View, slots: readonly Slot[]): Promise<void> {
  const { tree } = view;
  const { clock } = tree;
  const request = slots.length && !tree.page.plain && checkRequest(view);
  const reply = request ? await send(request) : undefined;
  for (const [path, messages] of Object.entries((reply?.status === 200 && reply.body?.errors) || {}) as [
    string,
    ErrorMap[string],
  ][]) {
    const slot = slotAt(tree, path, (at) => tree.root.rowAt(at));
    if (slots.includes(slot) && slot.changedAt <= clock) setMessages(slot, toArray(messages));
  }
}

/** Puts a form's state into another language, once its markup is. It resolves when the server's errors are too. */
export function changeLanguage(view: View, description: Description): Promise<void> {
  const { form, tree, ledger } = view;
  const rows = tree.root.all();
  const known = glossary(tree.description.peek(), description);
  learnMarks(description);
  relabelShapes(tree, description);
  Object.assign(tree.page, { description });
  if (!tree.page.plain) ledger.set(`${tree.root.place.name}[_locale]`, description.locale);
  tree.description(description);
  tree.quietly(() => rows.flatMap(({ fields }) => fields).forEach(respell));
  readControls(view);
  // Widgets that show a control's text read it again, now that it is spelled anew.
  tree.description.valueHasMutated();
  tree.clashes.valueHasMutated();
  relabel(view, [form]);
  const unknown = rows
    .flatMap(({ slots }) => slots)
    .filter((slot) => {
      const { server } = slot.state;
      const texts = server.map((text) => known.get(text));
      if (!texts.every((text) => typeof text === "string")) return true;
      if (texts.length) slot.update({ server: texts });
      return false;
    });
  return askAgain(view, unknown);
}
