/** Gives each step that a visitor comes to an entry in the tab's history, at the page's own address. */
import type { View } from "../../core/for-extras.js";
import { entryKey } from "../../shared/navigation.js";

/** What an entry holds for one form. */
interface Mark {
  readonly step: string;
  /** The step of the entry before this one. */
  readonly before?: string;
  /** Tells Back from Forward. */
  readonly depth: number;
  /** The depth at which the form was last emptied. The entries before that are for answers that it has lost. */
  readonly start?: number;
}

interface WithTurbo {
  readonly Turbo?: { readonly session?: { readonly history?: { started?: boolean; onPopState?: EventListener } } };
}

const KEY = "knockformSteps";
const histories = new Set<StepHistory>();

function address(): string {
  return location.pathname + location.search;
}

/** Turbo and htmx answer a `popstate` by putting back their copy of the page, so one between steps is kept from them. */
function onPop(event: PopStateEvent): void {
  if ([...histories].filter((each) => each.pop()).length) event.stopImmediatePropagation();
}

/** Chromium calls a window's listeners in the order that they were added, capturing or not, so theirs are added again. */
function listenFirst(): void {
  const turbo = (window as WithTurbo).Turbo?.session?.history;
  const { onpopstate } = window;
  window.addEventListener("popstate", onPop, true);
  window.onpopstate = null;
  window.onpopstate = onpopstate;
  if (!turbo?.started || !turbo.onPopState) return;
  window.removeEventListener("popstate", turbo.onPopState);
  window.addEventListener("popstate", turbo.onPopState);
}

/** `listenFirst` needs a private part of Turbo. Without it, Turbo would answer Back with older answers. */
function mayAddEntries(): boolean {
  const { Turbo } = window as WithTurbo;
  return !Turbo || !!Turbo.session?.history?.onPopState;
}

/** htmx replaces an entry's whole state whenever it copies the page, so the marks are then put back. */
export function keepMarksFromHtmx(): void {
  let marks: unknown;
  document.addEventListener("htmx:beforeHistorySave", () => {
    marks = history.state?.[KEY];
  });
  for (const type of ["beforeHistoryUpdate", "historyCacheHit", "historyCacheMiss"]) {
    document.addEventListener(`htmx:${type}`, () => {
      if (marks) history.replaceState({ ...history.state, [KEY]: marks }, "");
      marks = undefined;
    });
  }
}

export class StepHistory {
  private readonly id: string;
  /** The addresses of this form's entries. A change of language gives the page another. */
  private readonly addresses = new Set([address()]);
  private depth: number;
  private start: number | undefined;
  /** While the browser goes back by our own request, what is to be written once it has. */
  private waiting: (() => void)[] | undefined;

  constructor(
    private readonly view: View,
    private readonly shown: () => string,
    private readonly arrive: (step: string, isForward: boolean) => void,
  ) {
    this.id = view.formState.page.id ?? "";
    this.depth = this.mark?.depth ?? 0;
    this.start = this.mark?.start;
    histories.add(this);
    view.own({ dispose: () => histories.delete(this) });
    listenFirst();
  }

  get mark(): Mark | undefined {
    return history.state?.[KEY]?.[this.id];
  }

  /** The rest of the state is kept, because Turbo and htmx need theirs to return to this entry from another page. */
  private write(how: "pushState" | "replaceState", mark: Mark): void {
    this.addresses.add(address());
    listenFirst();
    [this.depth, this.start] = [mark.depth, mark.start];
    try {
      const marks = { ...history.state?.[KEY], [this.id]: mark };
      // The core keeps the form for Back under the entry's key, which all its steps must share.
      const own = { knockformEntry: entryKey(), [KEY]: marks };
      history[how]({ ...history.state, ...("htmx" in window && { htmx: true }), ...own }, "");
    } catch {
      // A browser limits how often the history changes, and the steps work without it.
    }
  }

  /** Notes that the present entry shows this step. */
  replace(step: string): void {
    if (this.waiting) this.waiting.push(() => this.replace(step));
    else this.write("replaceState", { depth: 0, ...this.mark, step });
  }

  push(from: string, step: string): void {
    if (this.waiting) return void this.waiting.push(() => this.push(from, step));
    if (!mayAddEntries()) return void this.replace(step);
    this.replace(from);
    this.write("pushState", { step, before: from, depth: this.depth + 1, start: this.start });
  }

  /** Makes the present entry the form's first. Going back to the real first might cancel a navigation of the page's. */
  restart(step: string): void {
    if (this.waiting) this.waiting.push(() => this.restart(step));
    else if (this.mark) this.write("replaceState", { step, depth: this.depth, start: this.depth });
  }

  /** The form's Back button goes back in the history too, so that the browser's Back does not then go forward. */
  back(step: string): void {
    if (this.waiting) this.waiting.push(() => this.back(step));
    else if (this.mark?.before !== step) this.replace(step);
    else {
      this.waiting = [];
      history.back();
    }
  }

  /** Follows the browser to another entry. False if that is not one of this form's. */
  pop(): boolean {
    const { mark, waiting, depth, start = 0 } = this;
    this.waiting = undefined;
    if (!mark || !this.view.form.isConnected || !this.addresses.has(address())) return false;
    [this.depth, this.start] = [mark.depth, mark.start];
    if (mark.depth < start) {
      // Back from the first step leaves the form, as it does when the page is new.
      this.restart(this.shown());
      history.go(-mark.depth - 1);
    } else if (waiting) for (const write of waiting) write();
    else this.arrive(mark.step, mark.depth > depth);
    return true;
  }
}
