import ko from "knockout";

/** Loads once. It must change nothing once `isLatest()` is false. */
type LoadOnce = (quiet: boolean, isLatest: () => boolean) => Promise<boolean>;

/** Runs loads so that the latest wins, and those that are asked for in one turn share a request. */
export class Loader {
  readonly loading = ko.observable(false);
  /** The load that is under way. */
  current: Promise<boolean> | undefined;
  private latest = Promise.resolve(false);
  private turn = 0;
  private again = false;

  constructor(private readonly loadOnce: LoadOnce) {}

  load(): Promise<boolean> {
    const loaded = this.start(false);
    this.loading(true);
    return loaded;
  }

  /** Loads in the background, after any load that is under way, so that a run of updates cannot cancel every load. */
  refresh(): void {
    if (this.current) this.again = true;
    else this.start(true);
  }

  /** Drops the answer to a load that is under way. */
  cancel(): void {
    this.turn++;
    this.latest = Promise.resolve(false);
    this.current = undefined;
    this.again = false;
    this.loading(false);
  }

  private start(quiet: boolean): Promise<boolean> {
    const turn = ++this.turn;
    const isLatest = (): boolean => turn === this.turn;
    const run = async (): Promise<boolean> => {
      await undefined;
      try {
        if (isLatest()) this.again = false;
        const loaded = isLatest() && (await this.loadOnce(quiet, isLatest));
        return isLatest() ? loaded : this.latest;
      } finally {
        if (isLatest()) this.finish();
      }
    };
    this.latest = this.current = run();
    return this.latest;
  }

  private finish(): void {
    const { again } = this;
    this.current = undefined;
    if (again) this.start(true);
    this.loading(false);
  }
}
