import { asKept, lostFiles, worthKeeping } from "../../model/form/kept-files.js";
import type { Row } from "../../model/form/row.js";
import { fileNames, filesIn, isUpload, type StoredFile } from "../../model/types/files.js";
import { typeOf } from "../../model/types/type.js";
import { keptName, removalName } from "../../model/wire/hidden.js";
import { say } from "../../model/wording.js";
import { escapeText } from "../html.js";
import type { Rendering, RowScope } from "../rendering.js";
import { flatten, hiddenInput, startTag, tag, withClass } from "../tag.js";
import { BoundField, type ControlOptions } from "./bound-field.js";
import { labelledBox } from "./notes.js";

function noteOn({ catalogue, theme }: Rendering, key: string, files: readonly { name: string }[]): string {
  if (!files.length) return "";
  const text = say(catalogue, key, { name: fileNames(files) });
  return tag("div", withClass(theme.note), escapeText(text));
}

function removalBox({ scope, field }: BoundField, { name, url }: StoredFile, checked: boolean): string {
  const box = { name: removalName(scope.place, field.name), value: url, checked };
  return labelledBox(scope.rendering, box, say(scope.rendering.catalogue, "remove_file", { name }));
}

/** Each stored file with a box to remove it. */
function storedFiles(control: BoundField): string {
  const { field, scope } = control;
  const held = filesIn(control.value);
  const replaced = !field.list && held.some(isUpload);
  const stored = scope.row.persisted && !control.locked ? filesIn(scope.row.stored?.[field.name]) : [];
  return stored
    .map((file) => removalBox(control, file, !replaced && !held.some(({ url }) => url === file.url)))
    .join("");
}

/** Has the server keep a field's uploads, and gives those that it has a token for. */
function keep({ scope: { rendering, row }, field }: BoundField): File[] {
  const { form } = rendering.subject;
  if (!form?.keptFiles) return [];
  const files = worthKeeping(form, row, field);
  form.keptFiles.list(files);
  return files.filter(asKept);
}

/** A kept file's state, its token and a box to remove it. */
function keptFile(control: BoundField, file: File): string {
  const { rendering, place } = control.scope;
  const kept = asKept(file) as StoredFile;
  const note = noteOn(rendering, lostFiles.has(file) ? "lost_file" : "kept_file", [file]);
  return note + hiddenInput(keptName(place, control.field), kept.url) + removalBox(control, kept, false);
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
  rendering.extras.add("uploads");
  const kept = keep(control);
  const own = { type: "file", name: control.name + (multiple ? "[]" : ""), multiple };
  const attributes = control.attributes("file", "files", own, kept.length ? { ...given, required: false } : given);
  const input = startTag("input", attributes);
  if (!rendering.subject.isParsed) return input + control.after;
  const files = filesIn(control.value);
  const copied = isCopy(scope.row) ? files.filter((file) => !isUpload(file)) : [];
  const unkept = files.filter((file) => isUpload(file) && !asKept(file));
  const notes = noteOn(rendering, "choose_again", unkept) + noteOn(rendering, "not_copied", copied);
  // The script keeps this list in step after a save.
  const list = tag(
    "div",
    { "data-files": name },
    storedFiles(control) + kept.map((file) => keptFile(control, file)).join(""),
  );
  return input + notes + list + control.after;
}
