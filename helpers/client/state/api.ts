import ko from "knockout";
import { humanize } from "../../model/paths.js";
import type { Data } from "../../model/shape.js";
import { fullMessage } from "../../model/wording.js";
import type { FormApi } from "../viewmodel.js";
import { deferred } from "./deferred.js";
import { receive } from "./earlier.js";
import { extras } from "./extras.js";
import { lazyProperties } from "./observable-state.js";
import { NODE, nodeOf, type RowNode } from "./row-node.js";
import { passes, save, validate } from "./save.js";
import { setServerErrors } from "./server-errors.js";
import type { Slot } from "./slot.js";
import { revert, serialize } from "./snapshot.js";

/** The errors that are shown in a row and below it, each as a sentence. */
export function shownErrors(row: RowNode): { slot: Slot; text: string }[] {
  return row.all().flatMap((each) =>
    each.faultySlots().flatMap((slot) =>
      slot.messages().map((message) => {
        const label = slot === each.base ? undefined : (slot.member?.label ?? humanize(slot.name));
        return { slot, text: fullMessage(row.tree, each.title, label, message) };
      }),
    ),
  );
}

function formApi(row: RowNode): FormApi {
  const { tree, collection } = row;
  const api: FormApi = {
    get root() {
      return tree.root.viewmodel as never;
    },
    get parent() {
      return (collection?.row.viewmodel ?? null) as never;
    },
    element: "elements" in tree.events ? (tree.events as HTMLFormElement) : null,
    key: row.key,
    path: row.place.path,
    index: ko.pureComputed(() => (collection?.rows() ? row.index : null)),
    persisted: ko.pureComputed(() => row.persisted),
    dirty: deferred(tree, () => row.isDirty()),
    messages: deferred(tree, () => shownErrors(row).map(({ text }) => text)),
    saving: tree.saving,
    progress: tree.progress,
    version: tree.version,
    clashes: tree.clashes,
    canUndo: ko.pureComputed(() => tree.undoable().length > 0),
    undo() {
      const last = tree.undoable.peek().at(-1);
      if (!last) return;
      last.collection?.insert(last);
      tree.emit("restored", { row: last.viewmodel });
    },
    remove: () => collection?.remove(row),
    moveUp: () => void collection?.move(row, "up"),
    moveDown: () => void collection?.move(row, "down"),
    validate: () => validate(row),
    revert: () => revert(row),
    save: () => save(tree),
    toJSON: () => serialize(row),
    setErrors: (errors) => setServerErrors(tree, errors),
    merge: (record, version) => receive(tree, record as Data, version),
    on(name, listener) {
      const hear = (event: Event): void => {
        if (listener((event as CustomEvent).detail, event) === false) event.preventDefault();
      };
      tree.events.addEventListener(`knockform:${name}`, hear);
      return { dispose: () => tree.events.removeEventListener(`knockform:${name}`, hear) };
    },
    emit: (name, detail) => tree.emit(name, detail),
  };
  for (const extra of extras) extra.api?.(api, row);
  return api;
}

function errorsOf(row: RowNode): object {
  const getters = row.slots.map((slot) => [slot.name, { get: () => slot.error, enumerable: true }]);
  return Object.defineProperties({}, Object.fromEntries(getters));
}

/** An error about the form as a whole stays until the next save, so it must not keep that save from being offered. */
function isValid(row: RowNode): boolean {
  return (
    passes(row) && row.all().every((each) => each.slots.every((slot) => !slot.member || !slot.state.server.length))
  );
}

let reserved: PropertyDescriptorMap | undefined;

/** Gives a viewmodel what it has besides its members. None is enumerable, so `ko.toJS` sees only data. */
export function reserveNames(row: RowNode): void {
  const { viewmodel } = row;
  reserved ??= lazyProperties<RowNode>(
    {
      $form: formApi,
      errors: errorsOf,
      isValid: (each) => deferred(each.tree, () => isValid(each)),
      save: (each) => () => save(each.tree),
    },
    nodeOf,
  );
  Object.defineProperty(viewmodel, NODE, { value: row, configurable: true });
  for (const name in reserved) {
    // The page's own meaning for a name stays. What an earlier form left there does not.
    const free = !(name in viewmodel) || Object.getOwnPropertyDescriptor(viewmodel, name)?.enumerable === false;
    if (free) Object.defineProperty(viewmodel, name, reserved[name] as PropertyDescriptor);
  }
}
