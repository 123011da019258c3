import { CookieJar } from "jsdom";
import type { Fate, Network, Reply } from "../network.js";
import type { Outgoing } from "../server/loopback.js";
import { Frame } from "./frame.js";
import { type NavigationType, Page, scriptsOf } from "./page.js";
import { MemoryStorage } from "./storage.js";

/** Where Back takes a page from, if it may. Under `no-store` that is always the server. */
export const SOURCES = ["the HTTP cache", "the page cache", "the server"] as const;
export type Source = (typeof SOURCES)[number];

/** The reply that a request came to, after any redirects. */
export interface Answer extends Reply {
  readonly url: URL;
  readonly redirected: boolean;
}

/** Hears what becomes of one request. */
export interface Watch {
  /** The server has handled it, and it may have written. */
  handled(): void;
  /** It was a native submit, and this page answers it. */
  landed(answer: Answer): void;
}

/** How the tab came to its page. A form that is posted again, after a reload or Back, is "resubmitted". */
export type Arrival = "opened" | "submitted" | "resubmitted" | "reloaded" | "loaded by Back" | "resumed";

/** Whoever looks at the tab. */
export interface Watcher {
  /** A request is leaving the page. `savesByScript` says that a "saved" event would be about this one. */
  sending(savesByScript: boolean): Watch;
  /** A question about the form is leaving the page. */
  asking(): Watch;
  received(text: string): void;
  arrived(how: Arrival): void;
  pressedSave(): void;
  saidSaved(): void;
  failed(error: unknown): void;
}

/** A place in the tab's history. It has no answer if the browser showed an error of its own. */
export interface Entry {
  request: Outgoing;
  watch?: Watch;
  answer?: Answer;
  page?: Page;
  state?: unknown;
  /** The states of the entries that its document has pushed, before and after the present one. */
  steps?: { earlier: unknown[]; later: unknown[] };
}

const isPost = ({ method = "GET" }: Outgoing) => method !== "GET";
const mayKeep = ({ answer }: Entry) => !!answer && !answer.headers["cache-control"]?.includes("no-store");

/** A browser with one tab: its history, caches, cookies and storage. */
export class Tab {
  readonly cookies = new CookieJar();
  readonly storages = { localStorage: new MemoryStorage(), sessionStorage: new MemoryStorage() };
  readonly entries: Entry[] = [];
  /** What will happen to the next requests that a script or a form sends. */
  fates: Fate[] = [];
  runsScripts = true;
  index = -1;
  private readonly frames: Frame[] = [];
  private navigation = new AbortController();

  constructor(
    readonly network: Network,
    readonly now: () => number,
    public watcher: Watcher,
  ) {}

  get entry(): Entry {
    return this.entries[this.index];
  }

  /** Only a document with scripts is parsed, so any other has no page. */
  get page(): Page | undefined {
    return this.entry?.page;
  }

  signIn(user: string): void {
    this.cookies.setCookieSync(`user=${user}; path=/`, this.network.loopback.origin);
  }

  open(path: string): void {
    this.load({ request: { url: new URL(path, this.network.loopback.origin) } }, this.index + 1, "navigate");
  }

  /** Goes where the page leads, by a native submit or by a script. */
  follow(to: Promise<Outgoing | undefined>): void {
    const watch = this.watcher.sending(false);
    this.network.track(to).then((request) => request && this.load({ request, watch }, this.index + 1, "navigate"));
  }

  reload(): void {
    this.load(this.entry, this.index, "reload");
  }

  get hasEarlierStep(): boolean {
    return !!this.page && !!this.entry.steps?.earlier.length;
  }

  get hasLaterStep(): boolean {
    return !!this.page && !!this.entry.steps?.later.length;
  }

  /** The page adds an entry to the history, and leaves one with this state. */
  pushStep(state: unknown): void {
    this.entry.steps = { earlier: [...(this.entry.steps?.earlier ?? []), state], later: [] };
    this.entries.splice(this.index + 1);
  }

  /** One press of Back or Forward. */
  traverse(by: -1 | 1, source: Source): void {
    if (!(by < 0 ? this.hasEarlierStep : this.hasLaterStep)) {
      this.go(by, source);
      return;
    }
    const { earlier, later } = this.entry.steps;
    this.navigation.abort();
    (by < 0 ? later : earlier).push(this.page.window.history.state);
    this.page.pop((by < 0 ? earlier : later).pop());
  }

  /** Back or Forward to another document. */
  go(by: number, source: Source): void {
    const index = this.index + by;
    const entry = this.entries[index];
    if (source !== "the page cache" || !entry.page) {
      const isCached = source !== "the server" && mayKeep(entry) && entry.answer.url.href === entry.request.url.href;
      this.load(entry, index, "back_forward", isCached ? entry.answer : undefined);
      return;
    }
    this.navigation.abort();
    this.leave(true);
    this.index = index;
    entry.page.showAgain();
    this.watcher.arrived("resumed");
  }

  withHeaders(outgoing: Outgoing): Outgoing {
    const cookie = this.cookies.getCookieStringSync(outgoing.url.href);
    return { ...outgoing, headers: { "sec-fetch-site": "same-origin", cookie, ...outgoing.headers } };
  }

  /** Sends a request and follows its redirects. Only one that is watched can meet a fault. */
  async request(
    prepared: Outgoing | Promise<Outgoing>,
    { watch, signal }: { watch?: Watch; signal?: AbortSignal },
  ): Promise<Answer | undefined> {
    const fate = watch && this.fates.shift();
    const { watcher } = this;
    const outgoing = await this.network.track(Promise.resolve(prepared));
    const { url } = outgoing;
    const reply = await this.network.send(
      this.withHeaders(outgoing),
      fate,
      isPost(outgoing) ? watch?.handled : undefined,
    );
    if (!reply || signal?.aborted) return undefined;
    watcher.received(reply.text);
    for (const cookie of reply.headers["set-cookie"] ?? []) this.cookies.setCookieSync(cookie, url.href);
    if (![302, 303].includes(reply.status)) return { ...reply, url, redirected: false };
    const next = { url: new URL(reply.headers.location, url), headers: { accept: outgoing.headers.accept } };
    const answer = await this.request(next, { signal });
    return answer && { ...answer, redirected: true };
  }

  async close(): Promise<void> {
    this.navigation.abort();
    this.page?.requests.cutOff();
    await this.network.quiet();
    for (const frame of this.frames) frame.giveBack();
  }

  private load(entry: Entry, index: number, type: NavigationType, cached?: Answer): void {
    this.navigation.abort();
    this.navigation = new AbortController();
    const { signal } = this.navigation;
    const posts = !cached && isPost(entry.request);
    const request = { ...entry.request, headers: { accept: "text/html", ...entry.request.headers } };
    const show = async () => {
      const answer = cached ?? (await this.request(request, { watch: posts ? entry.watch : undefined, signal }));
      const code = answer ? await scriptsOf(answer, this) : [];
      const frame = code.length ? await this.network.track(Frame.take()) : undefined;
      if (frame) this.frames.push(frame);
      if (signal.aborted) return;
      this.leave(type !== "reload");
      if (type === "navigate") this.entry?.steps?.later.splice(0);
      if (type === "navigate") this.entries.splice(index, Infinity, entry);
      this.index = index;
      if (answer?.redirected)
        Object.assign(entry, { request: { url: answer.url }, state: undefined, steps: undefined });
      entry.answer = answer;
      entry.page = frame && new Page(this, frame, answer, type, entry.state);
      if (entry.page) this.network.track(entry.page.start(this.runsScripts ? code : []));
      if (posts && answer) entry.watch?.landed(answer);
      if (posts) this.watcher.arrived(type === "navigate" ? "submitted" : "resubmitted");
      else
        this.watcher.arrived(
          ({ navigate: "opened", reload: "reloaded", back_forward: "loaded by Back" } as const)[type],
        );
    };
    show().catch((error) => this.watcher.failed(error));
  }

  private leave(mayReturn: boolean): void {
    const { entry, page } = this;
    if (!page) return;
    const persisted = mayReturn && mayKeep(entry);
    page.hide(persisted);
    // A page may have changed its entry with `history.replaceState`.
    const url = new URL(page.window.location.href);
    if (url.href !== entry.request.url.href) entry.request = { url };
    entry.state = page.window.history.state;
    if (!persisted) entry.page = undefined;
  }
}
