import { toArray } from "../../../model/shape.js";
import { typeOf } from "../../../model/types/type.js";
import { afterPointer } from "../binding/pointer.js";
import type { View } from "../binding/view.js";
import type { FieldState } from "../state/field-state.js";
import type { RowState } from "../state/row-state.js";
import { type ErrorMap, memberAt, setMessages } from "../state/server-errors.js";
import { requestOf } from "./request.js";
import { type Outgoing, type Reply, send } from "./send.js";

/** A save waits for checks, but not for one that takes longer than this. */
const TIMEOUT = 10_000;

/** Each field's last check, with the clock of the value that it was about. */
const latest = new WeakMap<FieldState, { changedAt: number; giveUp(): void }>();

/** A server rule of the record or of a collection above may blame this field too. */
function isAskedAbove({ base, collection }: RowState): boolean {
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

function isWorthAsking({ formState, leftAt }: View, field: FieldState): boolean {
  const { row, changedAt, member } = field;
  if (!changedAt || latest.get(field)?.changedAt === changedAt || typeOf(member).file) return false;
  if (formState.page.plain || formState.saving.peek() || leftAt !== undefined) return false;
  return (field.asksServer || isAskedAbove(row)) && row.attached && row.isChecked() && !field.problems().length;
}

/** Asks the form's own route about a field that has a server rule. Only the answer about the latest value counts. */
export function checkOnServer(view: View, field: FieldState): void {
  const { formState } = view;
  const { changedAt } = field;
  const request = isWorthAsking(view, field) && checkRequest(view);
  if (!request) return;
  latest.get(field)?.giveUp();
  field.update({ pending: true });
  const check = new Promise<Reply | undefined>((resolve) => {
    latest.set(field, { changedAt, giveUp: () => resolve(undefined) });
    setTimeout(resolve, TIMEOUT);
    send(request).then(resolve);
  }).then((reply) => {
    formState.checks.delete(check);
    if (latest.get(field)?.changedAt !== changedAt) return;
    field.update({ pending: false });
    const errors = reply?.status === 200 && (reply.body?.errors as ErrorMap | undefined);
    // The save will find what a failed check could not.
    if (!errors) return void latest.delete(field);
    const own = Object.entries(errors).flatMap(([path, messages]) =>
      memberAt(formState, path, (at) => formState.root.rowAt(at)) === field ? toArray(messages) : [],
    );
    afterPointer(() => field.changedAt === changedAt && field.row.attached && setMessages(field, own));
  });
  formState.checks.add(check);
}
