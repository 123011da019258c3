import type { Row } from "../../model/form/row.js";
import { isUpload } from "../../model/types/files.js";
import { typeOf } from "../../model/types/type.js";
import { removalName } from "../../model/wire/hidden.js";
import { say } from "../../model/wording.js";
import { escapeText } from "../html.js";
import type { RowScope } from "../rendering.js";
import { filesIn } from "../stored-note.js";
import { flatten, startTag, tag, withClass } from "../tag.js";
import { BoundField, type ControlOptions } from "./bound-field.js";
import { labelledBox } from "./notes.js";

/** Each stored file with a box to remove it. The script keeps this list in step after a save. */
function storedFiles(control: BoundField): string {
  const { field, scope } = control;
  const { rendering } = scope;
  const kept = filesIn(control.value);
  const replaced = !field.list && kept.some(isUpload);
  const stored = scope.row.persisted && !control.locked ? filesIn(scope.row.stored?.[field.name]) : [];
  const boxes = stored.map(({ name, url }) => {
    const checked = !replaced && !kept.some((file) => file.url === url);
    const box = { name: removalName(scope.place, field.name), value: url, checked };
    return labelledBox(rendering, box, say(rendering.catalogue, "remove_file", { name }));
  });
  return tag("div", { "data-files": field.name }, boxes.join(""));
}

/**
 * Whether the row's values are only a starting point, which the request that saves it will not have. Its files cannot
 * come along: a store removes a file when one record lets go of it, so two records must not share one.
 */
function isCopy({ persisted, posted, parent, association }: Row): boolean {
  // A `hasOne` without an id is stored as a part of its parent.
  return !persisted && !posted && (!parent || !!association?.many || isCopy(parent));
}

export function fileField(scope: RowScope, name: string, options?: ControlOptions): string {
  const { rendering } = scope;
  const { includehidden: _, ...given } = flatten(options);
  const control = new BoundField(scope, name, { type: "file", ...(given.multiple ? { list: true } : {}) });
  control.expect(typeOf(control.field).file, "a file input", "field.file()");
  const multiple = given.multiple ?? control.field.list ?? false;
  rendering.multipart = true;
  const own = { type: "file", name: control.name + (multiple ? "[]" : ""), multiple };
  const input = startTag("input", control.attributes("file", "files", own, given));
  if (!rendering.subject.isParsed) return input + control.after;
  const noteOn = (key: string, files: readonly { name: string }[]): string => {
    const text = say(rendering.catalogue, key, { name: files.map((file) => file.name).join(", ") });
    return files.length ? tag("div", withClass(rendering.theme.note), escapeText(text)) : "";
  };
  const files = filesIn(control.value);
  const copied = isCopy(scope.row) ? files.filter((file) => !isUpload(file)) : [];
  const notes = noteOn("choose_again", files.filter(isUpload)) + noteOn("not_copied", copied);
  return input + notes + storedFiles(control) + control.after;
}
