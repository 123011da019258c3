import { toArray } from "../../../model/shape.js";
import { hasFile, isKeptFile, isUnsaved, type StoredFile } from "../../../model/types/files.js";
import { typeOf } from "../../../model/types/type.js";
import type { FieldState } from "../state/field-state.js";
import type { FormState } from "../state/form-state.js";
import { addClash, type Clash } from "./clashes.js";

/** A stored or kept file is known by its URL, and an upload by itself. */
function holds(files: unknown, file: StoredFile): boolean {
  return toArray(files).includes(file) || (isKeptFile(file) && hasFile(files, file.url));
}

/**
 * A list of files merges file by file: theirs, less those that we removed, with those that we have yet to upload. An
 * unsaved file in `base` is one that our own save has sent, and `theirs` has what became of it.
 */
export function mergeFiles(base: unknown, mine: unknown, theirs: unknown, isOwn: boolean): unknown[] {
  const stored = toArray(theirs as StoredFile);
  const sent = toArray(base as StoredFile).filter(isUnsaved) as StoredFile[];
  const added = stored.filter(({ url }) => !hasFile(base, url));
  const goesByPlace = isOwn && sent.length === added.length;
  const isRemoved = (file: StoredFile): boolean => {
    if (!added.includes(file)) return true;
    const at = sent.findIndex(({ name, size }) => name === file.name && size === file.size);
    // A storage may rename or convert a file, which is then known only by its place.
    const [source] = at >= 0 || goesByPlace ? sent.splice(Math.max(at, 0), 1) : [];
    return !!source && !holds(mine, source);
  };
  return [
    ...stored.filter((file) => !isRemoved(file) || hasFile(mine, file.url)),
    ...toArray(mine as StoredFile).filter((file) => isUnsaved(file) && !holds(base, file)),
  ];
}

function storedIn({ member, value }: FieldState): StoredFile[] {
  return typeOf(member).file ? toArray(value.peek() as StoredFile).filter((file) => !isUnsaved(file)) : [];
}

/** Notes a field's stored files. The result tells the visitor of those that someone else's save has deleted since. */
export function noteFiles(field: FieldState): () => Clash | undefined {
  const held = storedIn(field);
  return () => {
    const names = held.flatMap(({ name, url }) => (hasFile(field.value.peek(), url) ? [] : name));
    const clash = names.length
      ? addClash(field, "file_again", () => undefined, { yours: names.join(", ") })
      : undefined;
    clash?.only("theirs");
    return clash;
  };
}

/**
 * Notes the stored files that the form holds. A save that got no answer may have removed or replaced one that the
 * visitor has taken back since. Once that save is known, the result takes those out, and says whether there were none.
 */
export function noteStoredFiles({ root }: FormState): () => boolean {
  const fields = root.all().flatMap((row) => row.fields.filter((each) => typeOf(each.member).file && each.isActive()));
  const held = fields.map(storedIn);
  return () => {
    let hasAll = true;
    fields.forEach((field, at) => {
      const gone = held[at]?.filter(({ url }) => !hasFile(field.row.stored[field.name], url));
      if (!gone?.length) return;
      const left = toArray(field.value.peek() as StoredFile).filter(({ url }) => !hasFile(gone, url));
      field.assign(field.member.list ? left : (left[0] ?? null));
      hasAll = false;
    });
    return hasAll;
  };
}
