import { EventEmitter } from "node:events";
import { malformed } from "../../../model/input/request-error.js";
import type { Id } from "../../../model/shape.js";
import type { Stored } from "../../../model/store.js";
import { queryOf } from "../../request/url.js";
import { reportError } from "../../settings.js";
import type { Channel, ResourceOptions } from "../options.js";
import type { Visit } from "../visit.js";
import { columnDigests } from "./column-digests.js";
import { sinkFor } from "./shared-stream.js";
import { type Change, Watcher } from "./watcher.js";

const MOST_IDS = 1000;

const emitter = new EventEmitter().setMaxListeners(0);

/** Shared by all resources, so that a save on an admin page reaches the public one. */
const inProcess: Channel = {
  publish: async (message) => void emitter.emit("message", message),
  subscribe(onMessage) {
    emitter.on("message", onMessage);
    return () => void emitter.off("message", onMessage);
  },
};

function channelOf({ live }: ResourceOptions): Channel {
  return typeof live === "object" ? live : inProcess;
}

/** Tells every process that a record was saved or deleted. The write stands even if that fails. */
export function announce({ req, model, options }: Visit, id: Id, before: Stored | undefined): void {
  if (!options.live) return;
  const message = JSON.stringify({ model: model.name, id, was: before && columnDigests(before) });
  new Promise((resolve) => resolve(channelOf(options).publish(message))).catch((error) => reportError(req, error));
}

/** A channel may carry other messages too. */
function changeIn(message: string, model: string): Change | undefined {
  try {
    const change = JSON.parse(message);
    return change.model === model ? change : undefined;
  } catch {
    return undefined;
  }
}

/** The events route of one resource. Its connections share one subscription. */
export function eventsRoute(): (visit: Visit) => Promise<void> {
  const watchers = new Set<Watcher>();
  let unsubscribe: (() => void) | undefined;

  /** Records are read only once the channel listens, so that no save falls between the two. */
  const catchUp = async ({ req, options }: Visit, behind: readonly Watcher[]): Promise<void> => {
    let delivers = true;
    try {
      await channelOf(options).ready?.();
    } catch (error) {
      delivers = false;
      if (behind.some((watcher) => watchers.has(watcher))) reportError(req, error);
    }
    for (const watcher of behind) watcher.catchUp(delivers);
  };

  const subscribe = (visit: Visit): (() => void) =>
    channelOf(visit.options).subscribe(
      (message) => {
        const change = changeIn(message, visit.model.name);
        if (change) for (const watcher of watchers) watcher.notice(change);
      },
      () => void catchUp(visit, [...watchers]),
    );

  return async (visit) => {
    const { req, res } = visit;
    const query = new URLSearchParams(queryOf(req));
    const ids = new Set(query.getAll("ids").flatMap((list) => list.split(",").filter(Boolean)));
    const list = ["1", "true"].includes(query.get("list") ?? "");
    if (ids.size > MOST_IDS) throw malformed(`one request can watch at most ${MOST_IDS} ids`);
    if (list && !ids.size) await visit.authorize("index");
    if (req.method === "HEAD" || res.destroyed) return void res.end();
    const sink = await sinkFor(res);
    if (sink.closed) return;
    const watcher = new Watcher(visit, sink, ids, list);
    sink.onClose(() => {
      watchers.delete(watcher);
      if (watchers.size) return;
      unsubscribe?.();
      unsubscribe = undefined;
    });
    try {
      unsubscribe ??= subscribe(visit);
    } catch (error) {
      reportError(req, error);
      return watcher.catchUp(false);
    }
    watchers.add(watcher);
    await catchUp(visit, [watcher]);
  };
}
