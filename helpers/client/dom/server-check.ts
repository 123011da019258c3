import { toArray } from "../../model/shape.js";
import { typeOf } from "../../model/types/type.js";
import type { FieldSlot } from "../state/field-slot.js";
import type { RowNode } from "../state/row-node.js";
import { type Outgoing, type Reply, send } from "../state/send.js";
import { type ErrorMap, setMessages, slotAt } from "../state/server-errors.js";
import { afterPointer } from "./pointer.js";
import { requestOf } from "./request.js";
import type { View } from "./view.js";

/** A save waits for checks, but not for one that takes longer than this. */
const PATIENCE = 10_000;

/** Each field's last check, with the clock of the value that it was about. */
const latest = new WeakMap<FieldSlot, { changedAt: number; giveUp(): void }>();

/** A server rule of the record or of a collection above may blame this field too. */
function isAskedAbove({ base, collection }: RowNode): boolean {
  return base.asksServer || (!!collection && (collection.asksServer || isAskedAbove(collection.row)));
}

/** Asks the form's own route for its errors, and saves nothing. Undefined for a form that is sent by GET. */
export function checkRequest(view: View): Outgoing | undefined {
  const request = requestOf(view);
  if (!request.body) return undefined;
  const texts = [...(request.body as Iterable<string[]>)].filter(([, value]) => typeof value === "string");
  // The fields go inside one value, so that a handler which knows nothing of checks finds nothing to save.
  const body = new URLSearchParams([
    ["_intent", "check"],
    ["_check", String(new URLSearchParams(texts))],
    ...texts.filter(([name]) => name === "_csrf"),
  ]);
  return { ...request, body };
}

function isWorthAsking({ tree, leftAt }: View, slot: FieldSlot): boolean {
  const { row, changedAt, member } = slot;
  if (!changedAt || latest.get(slot)?.changedAt === changedAt || typeOf(member).file) return false;
  if (tree.page.plain || tree.saving.peek() || leftAt !== undefined) return false;
  return (slot.asksServer || isAskedAbove(row)) && row.attached && row.isChecked() && !slot.problems().length;
}

/** Asks the form's own route about a field that has a server rule. Only the answer about the latest value counts. */
export function checkOnServer(view: View, slot: FieldSlot): void {
  const { tree } = view;
  const { changedAt } = slot;
  const request = isWorthAsking(view, slot) && checkRequest(view);
  if (!request) return;
  latest.get(slot)?.giveUp();
  slot.update({ pending: true });
  const check = new Promise<Reply | undefined>((resolve) => {
    latest.set(slot, { changedAt, giveUp: () => resolve(undefined) });
    setTimeout(resolve, PATIENCE);
    send(request).then(resolve);
  }).then((reply) => {
    tree.checks.delete(check);
    if (latest.get(slot)?.changedAt !== changedAt) return;
    slot.update({ pending: false });
    const errors = reply?.status === 200 && (reply.body?.errors as ErrorMap | undefined);
    // The save will find what a failed check could not.
    if (!errors) return void latest.delete(slot);
    const own = Object.entries(errors).flatMap(([path, messages]) =>
      slotAt(tree, path, (at) => tree.root.rowAt(at)) === slot ? toArray(messages) : [],
    );
    afterPointer(() => slot.changedAt === changedAt && slot.row.attached && setMessages(slot, own));
  });
  tree.checks.add(check);
}
