import ko from "knockout";
import type { Id } from "../../../model/shape.js";
import { checkOptions, UsageError } from "../../../model/usage-error.js";
import { core } from "../../core/for-extras.js";
import type { ViewModel } from "../../viewmodel.js";
import { type LiveList, lists, type Remote, remoteOf } from "../records/internals.js";
import { listen } from "./connection.js";
import type { Listener } from "./feed.js";

/** What `live` takes. */
export interface LiveOptions {
  /** The resource's address, if that is not where the form posts. */
  readonly url?: string;
  /** Changes come in and none go out: saving and deleting are refused. */
  readonly readOnly?: boolean;
  /** Reads what is stored now, and follows nothing. */
  readonly once?: boolean;
  /** The record to show. With an observable, it switches whenever that changes. */
  readonly id?: Id | null | ko.Subscribable<Id | null | undefined>;
}

/** A viewmodel or a list that is being kept up to date. */
export interface Live {
  /** It has caught up, and is hearing of changes. */
  readonly connected: ko.Observable<boolean>;
  dispose(): void;
}

type Disposable = { dispose(): void };

function followList(list: LiveList, { readOnly, once }: LiveOptions, { connected }: Live): Disposable[] {
  if (readOnly) list.locks.add(connected);
  const unlock = { dispose: () => void list.locks.delete(connected) };
  if (once) {
    list.refresh();
    return [unlock];
  }
  const listener: Listener = {
    endpoint: list.endpoint,
    takeUpdate: (update) => list.takeUpdate(update),
    // Even the first time, since something may have changed between its load and this connection.
    ready() {
      list.refresh();
      connected(true);
    },
    dropped: () => connected(false),
  };
  return [unlock, { dispose: listen(listener) }];
}

/** Listens for whichever record the viewmodel holds: none while it is new, and another after a switch. */
function followId(remote: Remote, { connected }: Live): Disposable[] {
  let leave: (() => void) | undefined;
  const join = (): void => {
    leave?.();
    connected(false);
    const { id, endpoint } = remote;
    const listener: Listener = {
      endpoint,
      id: String(id),
      takeUpdate: (update) => remote.takeUpdate(update),
      // A record that the server says nothing of is gone or hidden, and asking for it tells which.
      ready(missed) {
        if (missed) remote.loader.refresh();
        connected(true);
      },
      dropped: () => connected(false),
    };
    leave = id == null ? undefined : listen(listener);
  };
  // Later, because a form's address changes just after its id.
  let following = true;
  const joinSoon = (): void => queueMicrotask(() => following && join());
  joinSoon();
  const stop = (): void => {
    following = false;
    leave?.();
  };
  const { root, description } = remote.formState;
  // The request names the language of any texts that it asks for.
  const relocalised = description.subscribe(() => Object.keys(core.textsHeader(remote.formState)).length && joinSoon());
  return [root.id.subscribe(joinSoon), relocalised, { dispose: stop }];
}

function followRecord(remote: Remote, options: LiveOptions, handle: Live): Disposable[] {
  const { url, readOnly, once, id } = options;
  const form = remote.formState.root.viewmodel.$form as ViewModel["$form"];
  const show = (wanted: Id | null | undefined): void => {
    if (wanted != null && wanted !== "") void (once ? form.load(wanted) : form.loadIfNotCached(wanted));
  };
  if (url) form.configure({ url });
  show((ko.isSubscribable(id) ? ko.unwrap(id) : (id ?? (once ? remote.id : null))) as Id | null);
  return [
    form.on("disposed", handle.dispose),
    ...(ko.isSubscribable(id) ? [id.subscribe(show as never)] : []),
    ...(readOnly ? ["before-save", "before-destroy"].map((name) => form.on(name, () => false)) : []),
    ...(once ? [] : followId(remote, handle)),
  ];
}

export function isFollowable(target: unknown): target is object {
  return !!core.rowOf(target) || lists.has(target as object);
}

/**
 * Keeps a form's viewmodel, a record or a list in step with what others save. It never overwrites unsaved typing.
 * @example
 * const following = live(form(element));
 * following.dispose();
 */
export function live(target: object, options: LiveOptions = {}): Live {
  if (!isFollowable(target))
    throw new UsageError(
      "live needs a viewmodel or a list: live(ko.form(element)). A record from a URL must be awaited.",
    );
  const list = lists.get(target);
  checkOptions(list ? "live on a list" : "live", options, ["readOnly", "once", ...(list ? [] : ["url", "id"])]);
  const held: Disposable[] = [];
  const handle: Live = {
    connected: ko.observable(false),
    dispose() {
      for (const each of held.splice(0)) each.dispose();
      handle.connected(false);
    },
  };
  const formState = core.rowOf(target)?.formState as Remote["formState"];
  ko.ignoreDependencies(() =>
    held.push(...(list ? followList(list, options, handle) : followRecord(remoteOf(formState), options, handle))),
  );
  return handle;
}
