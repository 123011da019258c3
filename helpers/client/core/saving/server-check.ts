import { toArray } from "../../../model/shape.js";
import { typeOf } from "../../../model/types/type.js";
import { afterPointer } from "../binding/pointer.js";
import type { View } from "../binding/view.js";
import type { FieldState } from "../state/field-state.js";
import type { RowState } from "../state/row-state.js";
import { type ErrorMap, memberAt, setMessages } from "../state/server-errors.js";
import { ask, checkRequest } from "./ask.js";

/** The clock of the value that each field's last check was about. */
const latest = new WeakMap<FieldState, number>();

/** A server rule of the record or of a collection above may blame this field too. */
function isAskedAbove({ base, collection }: RowState): boolean {
  return base.asksServer || (!!collection && (collection.asksServer || isAskedAbove(collection.row)));
}

function isWorthAsking({ formState, leftAt }: View, field: FieldState): boolean {
  const { row, changedAt, member } = field;
  if (!changedAt || latest.get(field) === changedAt || typeOf(member).file) return false;
  if (formState.page.plain || formState.saving.peek() || leftAt !== undefined) return false;
  return (field.asksServer || isAskedAbove(row)) && row.attached && row.isChecked() && !field.problems().length;
}

/** Asks the form's own route about a field that has a server rule. Only the answer about the latest value counts. */
export function checkOnServer(view: View, field: FieldState): void {
  const { formState } = view;
  const { changedAt } = field;
  const request = isWorthAsking(view, field) && checkRequest(view);
  if (!request) return;
  latest.set(field, changedAt);
  field.update({ pending: true });
  const check = ask(field, request).then((reply) => {
    formState.checks.delete(check);
    if (!reply) return;
    field.update({ pending: false });
    const errors = reply.status === 200 && (reply.body?.errors as ErrorMap | undefined);
    // The save will find what a failed check could not.
    if (!errors) return void latest.delete(field);
    const own = Object.entries(errors).flatMap(([path, messages]) =>
      memberAt(formState, path) === field ? toArray(messages) : [],
    );
    afterPointer(() => field.changedAt === changedAt && field.row.attached && setMessages(field, own));
  });
  formState.checks.add(check);
}
