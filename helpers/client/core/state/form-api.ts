import ko from "knockout";
import { humanize } from "../../../model/paths.js";
import type { Data } from "../../../model/shape.js";
import { fullMessage } from "../../../model/wording.js";
import type { FormApi } from "../../viewmodel.js";
import { extras } from "../loaded-extras.js";
import { revert, serialize } from "../merging/snapshot.js";
import { receive } from "../saving/earlier-save.js";
import { passes, save, validate } from "../saving/save.js";
import { startNew } from "../saving/start-new.js";
import { deferred } from "./deferred.js";
import type { MemberState } from "./member-state.js";
import { lazyProperties } from "./observable-state.js";
import { ROW, type RowState, rowOf } from "./row-state.js";
import { setServerErrors } from "./server-errors.js";

/** The errors that are shown in a row and below it, each as a sentence. */
export function shownErrors(row: RowState): { memberState: MemberState; text: string }[] {
  return row.all().flatMap((each) =>
    each.faultyMembers().flatMap((memberState) =>
      memberState.messages().map((message) => {
        const label = memberState === each.base ? undefined : (memberState.member?.label ?? humanize(memberState.name));
        return { memberState, text: fullMessage(row.formState, each.title, label, message) };
      }),
    ),
  );
}

function formApi(row: RowState): FormApi {
  const { formState, collection } = row;
  const api: FormApi = {
    get root() {
      return formState.root.viewmodel as never;
    },
    get parent() {
      return (collection?.row.viewmodel ?? null) as never;
    },
    element: "elements" in formState.events ? (formState.events as HTMLFormElement) : null,
    key: row.key,
    path: row.place.path,
    index: ko.pureComputed(() => (collection?.rows() ? row.index : null)),
    persisted: ko.pureComputed(() => row.persisted),
    dirty: deferred(formState, () => row.isDirty()),
    messages: deferred(formState, () => shownErrors(row).map(({ text }) => text)),
    saving: formState.saving,
    progress: formState.progress,
    version: formState.version,
    clashes: formState.clashes,
    canUndo: ko.pureComputed(() => formState.undoable().length > 0),
    undo() {
      const last = formState.undoable.peek().at(-1);
      if (!last) return;
      last.collection?.insert(last);
      formState.emit("restored", { row: last.viewmodel });
    },
    remove: () => collection?.remove(row),
    moveUp: () => void collection?.move(row, "up"),
    moveDown: () => void collection?.move(row, "down"),
    validate: () => validate(row),
    revert: () => revert(row),
    save: () => save(formState),
    startNew: () => startNew(formState),
    toJSON: () => serialize(row),
    setErrors: (errors) => setServerErrors(formState, errors),
    merge: (record, version) => receive(formState, record as Data, version),
    on(name, listener) {
      const hear = (event: Event): void => {
        if (listener((event as CustomEvent).detail, event) === false) event.preventDefault();
      };
      formState.events.addEventListener(`knockform:${name}`, hear);
      return { dispose: () => formState.events.removeEventListener(`knockform:${name}`, hear) };
    },
    emit: (name, detail) => formState.emit(name, detail),
  };
  for (const extra of extras) extra.api?.(api, row);
  return api;
}

function errorsOf(row: RowState): object {
  const getters = row.members.map((memberState) => [
    memberState.name,
    { get: () => memberState.error, enumerable: true },
  ]);
  return Object.defineProperties({}, Object.fromEntries(getters));
}

/** An error about the form as a whole stays until the next save, so it must not keep that save from being offered. */
function isValid(row: RowState): boolean {
  return (
    passes(row) &&
    row
      .all()
      .every((each) => each.members.every((memberState) => !memberState.member || !memberState.status.server.length))
  );
}

let reserved: PropertyDescriptorMap | undefined;

/** Gives a viewmodel what it has besides its members. None is enumerable, so `ko.toJS` sees only data. */
export function reserveNames(row: RowState): void {
  const { viewmodel } = row;
  reserved ??= lazyProperties<RowState>(
    {
      $form: formApi,
      errors: errorsOf,
      isValid: (each) => deferred(each.formState, () => isValid(each)),
      save: (each) => () => save(each.formState),
    },
    rowOf,
  );
  Object.defineProperty(viewmodel, ROW, { value: row, configurable: true });
  for (const name in reserved) {
    // The page's own meaning for a name stays. What an earlier form left there does not.
    const free = !(name in viewmodel) || Object.getOwnPropertyDescriptor(viewmodel, name)?.enumerable === false;
    if (free) Object.defineProperty(viewmodel, name, reserved[name] as PropertyDescriptor);
  }
}
