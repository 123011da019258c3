import { joinPath } from "../../../model/paths.js";
import { toArray } from "../../../model/shape.js";
import { alike } from "../../../model/types/cast.js";
import { isUpload } from "../../../model/types/files.js";
import { say } from "../../../model/wording.js";
import type { FormState } from "../state/form-state.js";
import { setServerErrors } from "../state/server-errors.js";
import type { Sent } from "./sent.js";

/** Shows a message on each row that was typed in but that the server's `rejectIf` left out of a save. */
export function markSkippedRows(formState: FormState, { rows }: Sent): void {
  for (const [row] of rows.values()) {
    const { collection, shape, fields } = row;
    if (collection?.member.rejectIf !== "server" || !row.attached || row.persisted || collection.baseline.includes(row))
      continue;
    const defaults = formState.defaultsOf(shape);
    const typed = fields.find(
      ({ member, name, value }) => !alike(member, value.peek(), formState.load(member, defaults[name])),
    );
    (typed ?? row.base).update({ server: [say(formState, "row_skipped")] });
  }
}

/** A browser refuses to send a file that has changed on disk since it was chosen, and reports only a network error. */
export async function markUnreadableFiles(formState: FormState): Promise<void> {
  const errors: Record<string, string> = {};
  for (const { row, name, value } of formState.root.all().flatMap(({ fields }) => fields)) {
    for (const file of toArray(value.peek()).filter(isUpload)) {
      const isReadable = await file
        .slice(0, 1)
        .arrayBuffer()
        .then(Boolean, () => false);
      if (!isReadable) errors[joinPath(row.place.path, name)] = say(formState, "file_unreadable");
    }
  }
  if (Object.keys(errors).length) setServerErrors(formState, errors);
}
