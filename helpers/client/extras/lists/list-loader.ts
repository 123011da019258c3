import ko from "knockout";
import type { Model } from "../../../model/definition/model.js";
import type { Data, Id } from "../../../model/shape.js";
import { UsageError } from "../../../model/usage-error.js";
import type { Words } from "../../../model/wording.js";
import type { ViewModel } from "../../viewmodel.js";
import {
  type Blueprint,
  bodyOf,
  Endpoint,
  fetchBlueprint,
  type LiveList,
  Loader,
  makeRecord,
  reasonOf,
  type Update,
} from "../records/internals.js";
import type { ListOptions } from "./list-type.js";
import { Members, remoteOfRecord } from "./members.js";
import { Query } from "./query.js";
import { confirmCreate } from "./unconfirmed.js";

/** Fills a list from its resource. */
export class ListLoader implements LiveList {
  readonly blueprint = ko.observable<Blueprint | undefined>();
  readonly error = ko.observable<string | null>(null);
  readonly members = new Members((values, version) => this.make(values, version));
  readonly loader = new Loader((unseen, isLatest) => this.fetch(unseen, isLatest));
  readonly locks = new Set<object>();
  readonly endpoint: Endpoint;
  readonly query: Query;
  /** The query that the records in view answer. */
  private answered: string | undefined;
  private disposed = false;

  constructor(
    model: Model | string,
    private readonly options: ListOptions,
  ) {
    if (typeof model !== "string") this.blueprint(model.describe(options));
    this.endpoint = new Endpoint(options, () => this.blueprint.peek() ?? { url: model as string });
    this.query = new Query(options, () => this.loader.load());
  }

  private get asked(): string {
    return JSON.stringify(this.query.toData());
  }

  private get words(): Words | undefined {
    const description = this.blueprint.peek()?.description;
    return description && { locale: description.locale, phrase: (key) => description.phrases[key] };
  }

  loadIfNotCached(): Promise<boolean> {
    return this.loader.current ?? (this.answered === this.asked ? Promise.resolve(true) : this.loader.load());
  }

  /** Any change may move records between pages, which only the server can work out. */
  takeUpdate(update: Update): void {
    const record = this.members.get(update.id);
    if (record) remoteOfRecord(record).takeUpdate(update);
    this.refresh();
  }

  /** A list that was never loaded, or was cleared, stays empty. */
  refresh(): void {
    if (!this.disposed && (this.answered || this.loader.current || this.error.peek())) this.loader.refresh();
  }

  /** False if the page was past the last one. */
  put(given: object, unseen = false): boolean {
    // Rails answers with the bare array.
    const reply = (Array.isArray(given) ? { records: given } : given) as Data;
    if (!Array.isArray(reply.records)) throw new UsageError("put takes an array of records, or { records, total }.");
    if (!this.query.takeReply(reply, reply.records.length)) return false;
    const versions = (reply.versions ?? {}) as Record<Id, string>;
    const update = reply.records.map((record) => ({ id: record.id, record, version: versions[record.id] }));
    ko.ignoreDependencies(() => this.members.take(update, unseen));
    this.answered = this.asked;
    this.error(null);
    return true;
  }

  clear(): void {
    this.loader.cancel();
    this.answered = undefined;
    this.query.paging.total(null);
    this.members.clear();
  }

  dispose(): void {
    this.disposed = true;
    this.loader.cancel();
  }

  private make(values: Data, version: unknown): ViewModel {
    const blueprint = this.blueprint.peek();
    if (!blueprint)
      throw new UsageError("This list does not know its model yet. Await its load(), or bind `enable: posts.ready`.");
    const record = makeRecord(blueprint, values, this.options, version).formState.root.viewmodel as ViewModel;
    for (const name of ["before-save", "before-destroy"]) record.$form.on(name, () => !this.locks.size);
    return record;
  }

  /** Only a route that keeps receipts is asked, because another might take the question for a create. */
  private async confirmCreates(): Promise<void> {
    const own = this.blueprint.peek();
    const described = own?.receipts === undefined ? await fetchBlueprint(this.endpoint) : own;
    if (typeof described !== "string" && described.receipts)
      await Promise.all(this.members.unconfirmedCreates.map(confirmCreate));
  }

  private async fetch(unseen: boolean, isLatest: () => boolean): Promise<boolean> {
    const { endpoint, members } = this;
    const writes = members.writes();
    const [blueprint, reply] = await Promise.all([
      this.blueprint.peek() ?? fetchBlueprint(endpoint),
      endpoint.send(endpoint.call("index"), this.query.toData()),
    ]);
    // A record that is being created may be on this page, and is known there only by the id that it is about to get.
    while (members.all.some((each) => remoteOfRecord(each).formState.pendingSave))
      await Promise.all(members.all.map((each) => remoteOfRecord(each).settled()));
    if (members.unconfirmedCreates.length && bodyOf(reply)) await this.confirmCreates();
    if (!isLatest()) return false;
    if (typeof blueprint !== "string" && !this.blueprint.peek()) this.blueprint(blueprint);
    const body = bodyOf(reply);
    const isPage = body && Array.isArray(body.records ?? body);
    if (isPage && typeof blueprint !== "string")
      return (members.writes() === writes && this.put(body, unseen)) || this.fetch(unseen, isLatest);
    this.error(isPage ? (blueprint as string) : reasonOf(this.words, reply, "not_loaded"));
    return false;
  }
}
