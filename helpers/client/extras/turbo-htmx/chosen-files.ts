/** htmx keeps a page as text, which cannot hold a chosen file. After Back, the form asks for the file again. */
import { type Data, toArray } from "../../../model/shape.js";
import { isUpload } from "../../../model/types/files.js";
import { core, type RowState, say, type View } from "../../core/for-extras.js";

/** `data` is the row as the copy has it, where `_files` names the fields that had a chosen file. */
function askIn(row: RowState, data: Data): void {
  for (const field of row.fields) {
    const { name, value } = field;
    if (!toArray(data._files).includes(name)) continue;
    // Turbo's copy still has the file in its control.
    const inputs = [...core.partsOf(field).controls] as HTMLInputElement[];
    if (toArray(value.peek()).some(isUpload) || inputs.some(({ files }) => files?.length)) continue;
    core.setMessages(field, [say(row.formState, "file_again")]);
  }
  for (const { name, rows } of row.collections) {
    const byKey = new Map(rows.peek().map((child) => [child.key, child]));
    for (const each of toArray<Data>(data[name] as Data)) {
      const child = byKey.get(String(each._key));
      if (child) askIn(child, each);
    }
  }
}

function askForFiles({ formState: { page, root } }: View): void {
  if (page.replaced) askIn(root, page.record);
}

export function watchChosenFiles(): void {
  core.extend({ bound: askForFiles });
}
