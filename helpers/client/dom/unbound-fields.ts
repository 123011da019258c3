import { controlHidden, removalName } from "../../model/bookkeeping.js";
import { controlName } from "../../model/paths.js";
import { toArray } from "../../model/shape.js";
import { alike, CANONICAL, format } from "../../model/types/cast.js";
import { isUpload } from "../../model/types/files.js";
import type { FieldSlot } from "../state/field-slot.js";
import type { Tree } from "../state/tree.js";
import type { Control } from "./elements.js";
import { storedFiles } from "./files.js";
import { partsOf, type View } from "./view.js";

function unboundFields({ root }: Tree): FieldSlot[] {
  return root.all().flatMap((row) => row.fields.filter((slot) => !partsOf(slot).controls.size));
}

function nameOf({ row, name }: FieldSlot): string {
  return controlName(row.place, name);
}

/** The language that the server will read this field in. */
function localeIn(data: FormData, { row: { tree, shape }, name }: FieldSlot): string {
  const [hidden] = controlHidden(tree.root.place, shape.name, name, "number");
  return data.get(hidden) === "number" ? CANONICAL : tree.valueLocale;
}

/** Reads the controls that have no binding, so that the rules judge what will be posted. */
export function readUnbound({ form, tree }: View): void {
  const slots = unboundFields(tree).filter(({ member }) => member.type !== "file");
  if (!slots.length) return;
  const names = (selector: string): Set<string> =>
    new Set(Array.from(form.querySelectorAll<Control>(selector), ({ name }) => name.replace(/\[\]$/, "")));
  const [present, bound] = [names("input,select,textarea"), names("[name][data-bind]:is(input,select,textarea)")];
  let data: FormData | undefined;
  for (const slot of slots) {
    const name = nameOf(slot);
    if (!present.has(name) || bound.has(name)) continue;
    data ??= new FormData(form);
    const raw = data.has(`${name}[]`) ? data.getAll(`${name}[]`) : data.getAll(name).at(-1);
    if (raw !== undefined) slot.input(raw, localeIn(data, slot));
  }
}

/** Whether the server would come to another value for a field that is not posted. */
function isNews(slot: FieldSlot): boolean {
  const { row, member, name, value } = slot;
  const { tree } = row;
  if (row.persisted || !row.collection) return slot.isDirty();
  return !!slot.state.failure || !alike(member, value.peek(), tree.load(member, tree.defaultsOf(row.shape)[name]));
}

/** Adds the changes that no control posts: code made them, or an `if` has since taken the control out of the page. */
export function postUnbound(tree: Tree, data: FormData): void {
  const posted = new Set(data.keys());
  for (const slot of unboundFields(tree)) {
    const { row, member } = slot;
    if (!row.active || !isNews(slot)) continue;
    const name = nameOf(slot);
    if (posted.has(name) || posted.has(`${name}[]`)) continue;
    const add = (value: string | File): void => data.append(member.list ? `${name}[]` : name, value);
    const values = toArray(slot.value.peek());
    if (member.type === "file") {
      const uploads = values.filter(isUpload);
      uploads.forEach(add);
      const gone = storedFiles(slot).filter(
        ({ url }) => !values.some((file) => (file as { url?: string }).url === url),
      );
      if (member.list || !uploads.length)
        for (const { url } of gone) data.append(removalName(row.place, slot.name), url);
    } else {
      const locale = localeIn(data, slot);
      const texts = slot.state.failure ? toArray(slot.raw) : values.map((each) => format(member, each, locale));
      for (const text of texts.length ? texts : [""]) add(String(text));
    }
  }
}
