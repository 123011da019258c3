/** A create that got no answer may have been stored. A page from the server then has its record, under an id. */
import type { Data } from "../../../model/shape.js";
import { core, type FormState, isBlank, same, typeOf } from "../../core/for-extras.js";
import { records } from "../../core/optional/record.js";

export function isUnconfirmedCreate({ root, submission }: FormState): boolean {
  return !root.persisted && submission.attempts.length > 0;
}

/** Gives the record its id, if the server says that it was stored. The message that it was not saved is then untrue. */
export async function confirmCreate(formState: FormState): Promise<void> {
  await records.askAboutEarlier(formState);
  const { root } = formState;
  if (root.persisted && !root.isDirty()) core.setMessages(root.base, []);
}

/** Whether a stored record has the values that were sent, in the fields that the server takes as they come. */
export function mayHaveMade(formState: FormState, stored: Data): boolean {
  const fields = formState.root.shape.fields.filter(
    (field) => field.name in stored && !(field.readOnly || field.virtual || field.normalize || typeOf(field).file),
  );
  return formState.submission.attempts.some(({ record = {} }) =>
    fields.every((field) => {
      const sent = formState.load(field, record[field.name]);
      return isBlank(sent) || same(field, sent, formState.load(field, stored[field.name]));
    }),
  );
}
