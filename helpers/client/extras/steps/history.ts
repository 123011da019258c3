/** Gives each step that a visitor comes to an entry in the tab's history, at the page's own address. */
import type { View } from "../../core/for-extras.js";

/** What an entry holds for one form. */
interface Mark {
  readonly step: string;
  /** The step of the entry before this one. */
  readonly before?: string;
  /** Tells Back from Forward. */
  readonly depth: number;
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

export class StepHistory {
  private readonly id: string;
  /** The address at which this form last wrote an entry. */
  private address = address();
  private depth: number;
  /** While the browser goes back by our own request, what is to be written once it has. */
  private waiting: (() => void)[] | undefined;

  constructor(
    private readonly view: View,
    private readonly arrive: (step: string, isForward: boolean) => void,
  ) {
    this.id = view.formState.page.id ?? "";
    this.depth = this.mark?.depth ?? 0;
    histories.add(this);
    view.own({ dispose: () => histories.delete(this) });
    window.addEventListener("popstate", onPop, true);
  }

  get mark(): Mark | undefined {
    return history.state?.[KEY]?.[this.id];
  }

  /** The rest of the state is kept, because Turbo and htmx need theirs to return to this entry from another page. */
  private write(how: "pushState" | "replaceState", mark: Mark): void {
    this.address = address();
    this.depth = mark.depth;
    try {
      history[how]({ ...history.state, [KEY]: { ...history.state?.[KEY], [this.id]: mark } }, "");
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
    this.replace(from);
    this.write("pushState", { step, before: from, depth: this.depth + 1 });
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
    const { mark, waiting, depth } = this;
    this.waiting = undefined;
    if (!mark || !this.view.form.isConnected || address() !== this.address) return false;
    this.depth = mark.depth;
    if (waiting) for (const write of waiting) write();
    else this.arrive(mark.step, mark.depth > depth);
    return true;
  }
}
