import type { Data, Id } from "../../../model/shape.js";
import type { Outgoing } from "../../core/for-extras.js";
import { type Endpoint, type Update, withQuery } from "../records/internals.js";

/** Servers and proxies commonly refuse an address of more than 8 kB. */
const LONGEST_IDS = 4000;

/** One form, record or list that follows a resource. */
export interface Listener {
  readonly endpoint: Endpoint;
  /** The record's id. A list has none. */
  readonly id?: string;
  takeUpdate(update: Update): void;
  /** It is up to date, unless `missed` says that it must ask for itself. */
  ready(missed: boolean): void;
  dropped(): void;
}

/** The listeners that one request to a resource's events route serves. */
export class Feed {
  readonly listeners: Listener[] = [];
  /** How many attempts in a row have ended before `ready`. */
  failures = 0;
  private readonly ids = new Set<string>();
  private length = 0;

  /** Takes a listener of the same resource, if its id fits in the address. */
  add(listener: Listener): boolean {
    const { id } = listener;
    if (id !== undefined && !this.ids.has(id)) {
      const length = this.length + encodeURIComponent(`${id},`).length;
      if (this.length && length > LONGEST_IDS) return false;
      this.length = length;
      this.ids.add(id);
    }
    this.listeners.push(listener);
    return true;
  }

  /** The request to send, and what to do with each of its events. `present` holds the listeners that have not left. */
  open(present: { has(listener: Listener): boolean }): [Outgoing, (name: string, text: string) => void] {
    const { endpoint } = this.listeners[0] as Listener;
    const list = this.listeners.some(({ id }) => id === undefined) ? 1 : undefined;
    const call = endpoint.call("events");
    const request = endpoint.request(call);
    const heard = new Set<string | undefined>();
    const onEvent = (name: string, text: string): void => {
      const listeners = this.listeners.filter((each) => present.has(each));
      if (name === "ready") {
        this.failures = 0;
        for (const listener of listeners) listener.ready(!heard.has(listener.id));
        heard.clear();
      } else if (name === "record" || name === "removed") {
        const { id, record, version } = endpoint.reshape({ status: 200, body: JSON.parse(text) }, call).body as Data;
        const update = { id: id as Id, record: name === "record" ? record : null, version } as Update;
        heard.add(String(id));
        for (const listener of listeners) if ((listener.id ?? String(id)) === String(id)) listener.takeUpdate(update);
      }
    };
    return [{ ...request, url: withQuery(request.url, { ids: [...this.ids].join() || undefined, list }) }, onEvent];
  }
}

/** Groups listeners, each given with the key of its resource, into as few feeds as their ids allow. */
export function feedsOf(listeners: Iterable<[Listener, string]>): Set<Feed> {
  const byResource = new Map<string, Feed[]>();
  for (const [listener, key] of listeners) {
    const feeds = byResource.get(key) ?? [];
    while (!feeds.some((feed) => feed.add(listener))) feeds.push(new Feed());
    byResource.set(key, feeds);
  }
  return new Set([...byResource.values()].flat());
}
