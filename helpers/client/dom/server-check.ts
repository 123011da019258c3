import { toArray } from "../../model/shape.js";
import type { FieldSlot } from "../state/field-slot.js";
import type { RowNode } from "../state/row-node.js";
import { send } from "../state/send.js";
import { type ErrorMap, setMessages, slotAt } from "../state/server-errors.js";
import { afterPointer } from "./pointer.js";
import { entriesOf, requestOf } from "./request.js";
import type { View } from "./view.js";

/** The clock of the value that each field was last checked with. */
const checked = new WeakMap<FieldSlot, number>();

/** A server rule of the record or of a collection above may blame this field too. */
function isAskedAbove({ base, collection }: RowNode): boolean {
  return base.asksServer || (!!collection && (collection.asksServer || isAskedAbove(collection.row)));
}

/** Asks the form's own route about a field that has a server rule. Only the answer about the latest value counts. */
export function checkOnServer(view: View, slot: FieldSlot): void {
  const { row, changedAt } = slot;
  const { tree } = row;
  const worthAsking = changedAt && checked.get(slot) !== changedAt && !tree.page.plain && slot.member.type !== "file";
  if (!worthAsking || tree.saving.peek() || !row.attached || !row.isChecked() || slot.problems().length) return;
  const request = (slot.asksServer || isAskedAbove(row)) && requestOf(view);
  if (!request || request.method === "GET") return;
  checked.set(slot, changedAt);
  const texts = entriesOf(view).filter((entry): entry is [string, string] => typeof entry[1] === "string");
  // The fields go inside one value, so that a handler which knows nothing of checks finds nothing to save.
  const body = new URLSearchParams([
    ["_intent", "check"],
    ["_check", String(new URLSearchParams(texts))],
    ...texts.filter(([name]) => name === "_csrf"),
  ]);
  slot.update({ pending: true });
  const check = send({ ...request, body }).then((reply) => {
    tree.checks.delete(check);
    if (checked.get(slot) !== changedAt) return;
    slot.update({ pending: false });
    const errors = reply.status === 200 && (reply.body?.errors as ErrorMap | undefined);
    // The save will find what a failed check could not.
    if (!errors) return void checked.delete(slot);
    const own = Object.entries(errors).filter(([path]) => slotAt(tree, path, (at) => tree.root.rowAt(at)) === slot);
    afterPointer(
      () =>
        slot.changedAt === changedAt &&
        row.attached &&
        setMessages(
          slot,
          own.flatMap(([, messages]) => toArray(messages)),
        ),
    );
  });
  tree.checks.add(check);
}
