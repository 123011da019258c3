import ko from "knockout";
import type { Id } from "../../../model/shape.js";
import { UsageError } from "../../../model/usage-error.js";
import { core, type RowState } from "../../core/for-extras.js";
import { withTypedControls } from "../../core/optional/outside-forms.js";
import type { FormApi } from "../../viewmodel.js";
import { checkHooks, type RemoteOptions } from "./hooks.js";
import { remoteOf } from "./remote.js";

/** What this extra adds to every `$form`. */
interface RecordApi {
  readonly loading: ko.Observable<boolean>;
  /** It was deleted, from here or by someone else. */
  readonly destroyed: ko.Observable<boolean>;
  /** Merges in the stored record, or switches to the one with this id. False means that `errors.base` says why not. */
  load(id?: Id): Promise<boolean>;
  /** Loads, unless it holds that record from the server already. */
  loadIfNotCached(id?: Id): Promise<boolean>;
  /** Deletes the stored record. False means that it was cancelled, or that `errors.base` says why not. */
  destroy(): Promise<boolean>;
  /** Sets the address and hooks of this viewmodel's requests. */
  configure(options: RemoteOptions): void;
}

declare module "../../viewmodel.js" {
  interface FormExtras extends RecordApi {}
}

/** As a click handler, a method is given the viewmodel. */
function idIn(given: unknown): Id | undefined {
  return typeof given === "string" || typeof given === "number" ? given : undefined;
}

function addMethods(api: FormApi, row: RowState): void {
  const remote = remoteOf(row.formState);
  const { endpoint, destroyed } = remote;
  const added: RecordApi & Pick<FormApi, "persisted"> = {
    loading: remote.loader.loading,
    destroyed,
    persisted: ko.pureComputed(() => row.persisted && !destroyed()),
    load: (id) => ko.ignoreDependencies(() => remote.load(idIn(id))),
    loadIfNotCached: (id) => ko.ignoreDependencies(() => remote.loadIfNotCached(idIn(id))),
    destroy() {
      if (!row.collection) return remote.destroy();
      throw new UsageError("destroy deletes a whole record. For a row, call $form.remove() and save.");
    },
    configure(options) {
      checkHooks("$form.configure", options, ["url"]);
      endpoint.own = { ...endpoint.own, ...options };
    },
  };
  Object.assign(api, added);
}

core.extend({
  outsideForms: withTypedControls,
  api: addMethods,
  bound({ formState }) {
    remoteOf(formState).cached = true;
  },
  request: (formState, native, { submitter }) => remoteOf(formState).saveRequest(native.body, native, submitter),
  reply: (formState, reply) => remoteOf(formState).reshapeSaveReply(reply),
  stored: (formState) => remoteOf(formState).saved(),
});
