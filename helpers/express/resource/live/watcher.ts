import { AsyncResource } from "node:async_hooks";
import type { Id } from "../../../model/shape.js";
import type { Stored } from "../../../model/store.js";
import { recordReply } from "../../reply/record-reply.js";
import { reportError } from "../../settings.js";
import { isAnswer } from "../../status.js";
import type { Visit } from "../visit.js";
import { wasInScope } from "./column-digests.js";
import type { EventSink } from "./event-stream.js";

/** A message that a record was saved or deleted. */
export interface Change {
  readonly id: Id;
  /** Digests of the record's columns before the change. A new record has none. */
  readonly was?: readonly string[];
}

/** A connection that is this far behind is better off starting again. */
const MOST_WAITING = 10_000;
const READY = Symbol("ready");

/** Sends one connection its events. A record is loaded just before it is sent, so a later event never has older data. */
export class Watcher {
  private readonly waiting = new Map<string | typeof READY, Change[]>();
  /** The watched records as they were last sent. */
  private readonly sent = new Map<string, Stored>();
  private working = false;
  private delivers = true;
  /** Hooks run in the async context of the request that watches, and never in that of the one that saved. */
  private readonly start = AsyncResource.bind(() => void this.work());

  constructor(
    private readonly visit: Visit,
    private readonly stream: EventSink,
    private readonly ids: ReadonlySet<string>,
    private readonly list: boolean,
  ) {}

  notice(change: Change): void {
    const id = String(change.id);
    if (this.list || this.ids.has(id)) this.enqueue(id, change);
  }

  /** Sends every watched record, and then `ready`, on which a list loads again, or that no saves will follow. */
  catchUp(delivers: boolean): void {
    this.delivers = delivers;
    for (const id of this.ids) this.enqueue(id);
    this.waiting.delete(READY);
    this.enqueue(READY);
  }

  private enqueue(key: string | typeof READY, change?: Change): void {
    const changes = this.waiting.get(key) ?? [];
    if (change) changes.push(change);
    this.waiting.set(key, changes);
    if (this.waiting.size + changes.length > MOST_WAITING) this.stream.drop();
    else if (!this.working) this.start();
  }

  private async work(): Promise<void> {
    this.working = true;
    try {
      for (const [key, changes] of this.waiting) {
        this.waiting.delete(key);
        if (this.stream.closed) break;
        if (key === READY) this.caughtUp();
        else await this.push(key, changes).catch((error) => isAnswer(error) || Promise.reject(error));
      }
    } catch (error) {
      // The browser connects again, and so catches up.
      this.stream.end();
      reportError(this.visit.req, error);
    }
    this.working = false;
  }

  private caughtUp(): void {
    this.stream.send(this.delivers ? "ready" : "unavailable", {});
    if (!this.delivers) this.stream.end();
  }

  private async push(id: string, changes: readonly Change[]): Promise<void> {
    const { visit, stream } = this;
    const record = await visit.find(id);
    const known = record ?? this.sent.get(id);
    const shown = !!known && this.ids.has(id) && (await visit.may("show", known));
    const listed = !shown && this.list && changes.length > 0 && (await visit.may("index"));
    this.sent.delete(id);
    if (record) {
      if (shown) this.sent.set(id, record);
      if (!shown && !listed) return;
      stream.send("record", {
        id: record.id,
        ...recordReply(visit.res, visit.model, record, await visit.loadContext()),
      });
    } else if (shown) stream.send("removed", { id: known?.id });
    else if (listed) {
      const scope = await visit.scope();
      const change = changes.find(({ was }) => was && wasInScope(was, scope));
      if (change) stream.send("removed", { id: change.id });
    }
  }
}
