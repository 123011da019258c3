import { joinPath } from "../../model/paths.js";
import { toArray } from "../../model/shape.js";
import { alike } from "../../model/types/cast.js";
import { isUpload } from "../../model/types/files.js";
import { say } from "../../model/wording.js";
import type { Sent } from "./sent.js";
import { setServerErrors } from "./server-errors.js";
import type { Tree } from "./tree.js";

/** Says so on each row that was typed in and that the server's `rejectIf` left out of a save. */
export function markSkippedRows(tree: Tree, { rows }: Sent): void {
  for (const [row] of rows.values()) {
    const { collection, shape, fields } = row;
    if (collection?.member.rejectIf !== "server" || !row.attached || row.persisted || collection.baseline.includes(row))
      continue;
    const defaults = tree.defaultsOf(shape);
    const typed = fields.find(
      ({ member, name, value }) => !alike(member, value.peek(), tree.load(member, defaults[name])),
    );
    (typed ?? row.base).update({ server: [say(tree, "row_skipped")] });
  }
}

/** A browser refuses to send a file that has changed on disk since it was chosen, and reports only a network error. */
export async function markUnreadableFiles(tree: Tree): Promise<void> {
  const errors: Record<string, string> = {};
  for (const { row, name, value } of tree.root.all().flatMap(({ fields }) => fields)) {
    for (const file of toArray(value.peek()).filter(isUpload)) {
      const isReadable = await file
        .slice(0, 1)
        .arrayBuffer()
        .then(Boolean, () => false);
      if (!isReadable) errors[joinPath(row.place.path, name)] = say(tree, "file_unreadable");
    }
  }
  if (Object.keys(errors).length) setServerErrors(tree, errors);
}
