import ko from "knockout";
import type { Data, Id } from "../../../model/shape.js";
import { UsageError } from "../../../model/usage-error.js";
import { core, type FormState, type Outgoing, type Reply } from "../../core/for-extras.js";
import { records } from "../../core/optional/record.js";
import { versionText } from "../../shared/replies.js";
import type { FormApi } from "../../viewmodel.js";
import { Endpoint, type Home } from "./endpoint.js";
import { homeOfForm } from "./home.js";
import type { Action, Call } from "./hooks.js";
import { Loader } from "./loader.js";
import { bodyOf, isMissing, reasonOf, tell } from "./replies.js";

/** A stored record as the server sent it. Null means that it is gone. */
export interface Update {
  readonly id: Id;
  readonly record: Data | null;
  readonly version?: string | number | null;
}

function isSameId(a: unknown, b: unknown): boolean {
  return a != null && String(a) === String(b);
}

/** Loads and deletes a viewmodel's stored record, and takes updates to it. */
export class Remote {
  readonly endpoint = new Endpoint(
    {},
    () => this.home ?? homeOfForm(this.formState.events as Element, this.formState),
    () => core.textsHeader(this.formState),
  );
  readonly loader = new Loader((quiet, isLatest) => this.fetch(quiet, isLatest));
  readonly destroyed = ko.observable(false);

  /** Where a record with no form is kept. */
  home: Home | undefined;
  /** Its values came from the server. */
  cached = false;
  private saves = 0;
  /** The call that the last save was sent for, which the `reply` hook is told. */
  private saveCall: Call | undefined;
  /** The record that a load is to switch to. */
  private wanted: Id | undefined;
  private deleting: Promise<boolean> | undefined;
  private notice: string | undefined;

  constructor(readonly formState: FormState) {
    formState.events.addEventListener("knockform:started-new", () => {
      this.forget();
      this.destroyed(false);
    });
  }

  get id(): Id | null {
    return this.formState.root.id();
  }

  /** A save got no answer, so even a record without an id may be stored. */
  get hasUnansweredSave(): boolean {
    return !!this.formState.submission.unanswered;
  }

  call(action: Action, id = this.id): Call {
    return this.endpoint.call(action, id, this.formState.root.viewmodel);
  }

  /** Waits until no save is under way. */
  async settled(): Promise<void> {
    while (this.formState.pendingSave) await this.formState.pendingSave.catch(() => undefined);
  }

  /** A save's request, as the hooks want it. `native` is what a form would send by itself. */
  saveRequest(body: object | undefined, native?: Outgoing, submitter?: HTMLElement | null): Outgoing {
    const call = this.call(this.formState.root.persisted ? "update" : "create");
    const hasOwnRoute = native && submitter?.hasAttribute("formaction");
    this.saveCall = hasOwnRoute ? { ...call, url: native.url, method: native.method } : call;
    return this.endpoint.request(this.saveCall, body, native);
  }

  reshapeSaveReply(reply: Reply): void {
    if (this.saveCall) this.endpoint.reshape(reply, this.saveCall);
  }

  saved(): void {
    this.saves++;
    this.cached = true;
    this.destroyed(false);
  }

  load(id = this.id): Promise<boolean> {
    if (id == null) throw new UsageError("This record is new, so load needs an id: $form.load(7).");
    if (!this.home && this.endpoint.home().singular && !isSameId(id, this.id))
      throw new UsageError("This form cannot switch to another record, because its URL does not end with its id.");
    this.wanted = id;
    return this.loader.load();
  }

  loadIfNotCached(id = this.id): Promise<boolean> {
    const { current } = this.loader;
    if (this.wanted !== undefined) return current && isSameId(id, this.wanted) ? current : this.load(id);
    return this.cached && isSameId(id, this.id) ? Promise.resolve(true) : this.load(id);
  }

  /** Takes a pushed update. Without a version that counts up, it may be older than what a save or a load brought. */
  takeUpdate(update: Update): void {
    const inDoubt = this.saves || this.formState.pendingSave || this.loader.current;
    if (update.record && inDoubt && !/^\d+$/.test(String(update.version))) this.loader.refresh();
    else void this.receive(update);
  }

  async receive({ id, record, version }: Update): Promise<void> {
    const { formState } = this;
    if (formState.pendingSave) await this.settled();
    if (!isSameId(id, this.id)) return;
    if (!record) return this.lose();
    const { clock } = formState;
    const merged = (formState.root.viewmodel.$form as FormApi).merge(record, version);
    this.found();
    if (formState.clock !== clock) this.emit("received");
    await merged;
  }

  destroy(): Promise<boolean> {
    this.deleting ??= this.sendDelete().finally(() => {
      this.deleting = undefined;
    });
    return this.deleting;
  }

  private emit(name: string, reply?: Reply): boolean {
    return this.formState.emit(name, { viewmodel: this.formState.root.viewmodel, reply });
  }

  /** Shows a message about the whole record in place of the last one, leaving the errors of a save alone. */
  private show(notice?: string): void {
    records.replaceNotice(this.formState, this.notice, notice);
    this.notice = notice;
    if (notice) this.emit("errors");
  }

  private found(): void {
    this.cached = true;
    this.destroyed(false);
    this.show();
  }

  /** The viewmodel has no stored record any more, and a load that is under way must not bring that back. */
  private forget(): void {
    this.loader.cancel();
    this.wanted = undefined;
    this.cached = false;
    this.show();
  }

  private lose(): void {
    if (this.deleting || this.destroyed()) return;
    this.cached = false;
    this.destroyed(true);
    this.show(tell(this.formState, "deleted_meanwhile"));
    this.emit("gone");
  }

  private async fetch(quiet: boolean, isLatest: () => boolean): Promise<boolean> {
    const { formState, saves } = this;
    const id = (this.wanted ?? this.id) as Id;
    const reply = await this.endpoint.send(this.call("show", id));
    await this.settled();
    if (!isLatest()) return false;
    const isOurs = isSameId(id, this.id);
    if (isOurs && saves !== this.saves) return this.fetch(quiet, isLatest);
    this.wanted = undefined;
    const body = bodyOf(reply);
    // Rails answers with the bare record.
    const record = (body?.record ?? body) as Data | undefined;
    if (record?.id == null) {
      if (isOurs && (quiet || this.cached) && isMissing(reply)) this.lose();
      else if (!quiet && !(isOurs && this.destroyed())) this.show(reasonOf(formState, reply, "not_loaded"));
      if (!quiet) this.emit("load-failed", reply);
      return false;
    }
    const version = body?.record ? versionText(body.version) : undefined;
    if (isOurs || isSameId(record.id, this.id)) await this.receive({ id: this.id as Id, record, version });
    else this.switchTo(record, version);
    if (!quiet) this.emit("loaded", reply);
    return true;
  }

  private switchTo(record: Data, version: string | undefined): void {
    const { url } = new Endpoint({}, this.endpoint.home).call("show", record.id as Id);
    records.switchRecord(this.formState, record, version, url);
    this.found();
  }

  private async sendDelete(): Promise<boolean> {
    const { formState } = this;
    await this.settled();
    if (!this.emit("before-destroy")) return false;
    let reply: Reply | undefined;
    // Only the answer to the create says which record there is to delete.
    if (!formState.root.persisted && this.hasUnansweredSave) {
      const [answer] = await records.whileSaving(formState, () => core.resend(formState));
      if (this.hasUnansweredSave) reply = answer;
    }
    if (formState.root.persisted)
      reply = await records.whileSaving(formState, () => this.endpoint.send(this.call("destroy")));
    if (reply && !bodyOf(reply) && !isMissing(reply)) {
      this.show(reasonOf(formState, reply, "not_deleted"));
      this.emit("destroy-failed", reply);
      return false;
    }
    this.forget();
    this.destroyed(true);
    this.emit("destroyed", reply);
    return true;
  }
}

const remotes = new WeakMap<FormState, Remote>();

export function remoteOf(formState: FormState): Remote {
  const remote = remotes.get(formState) ?? new Remote(formState);
  remotes.set(formState, remote);
  return remote;
}
