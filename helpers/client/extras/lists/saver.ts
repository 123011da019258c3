import ko from "knockout";
import { core } from "../../core/for-extras.js";
import type { ViewModel } from "../../viewmodel.js";
import { type Members, remoteOfRecord } from "./members.js";

function saveQuietly(record: ViewModel): Promise<boolean> {
  return core.save(remoteOfRecord(record).formState, { background: true });
}

/** Sends a list's changes, one record at a time so that new ones are stored in their order. */
export class Saver {
  readonly saving = ko.observable(false);
  /** The records whose last request met a fault that may pass. Autosave puts them here, and sends them again. */
  readonly unanswered = new Set<ViewModel>();
  private queue: Promise<unknown> = Promise.resolve();
  private waiting = 0;

  constructor(
    private readonly members: Members,
    /** Called when something was saved or deleted. */
    private readonly onWritten: () => void,
  ) {
    members.writes.subscribe(() => this.waiting || onWritten());
  }

  /** In the background, errors that the visitor has not come to yet stay hidden. */
  saveAll(background: boolean): Promise<boolean> {
    this.waiting++;
    this.saving(true);
    const done = this.queue.then(() => this.send(background)).finally(() => this.saving(--this.waiting > 0));
    this.queue = done.catch(() => undefined);
    return done;
  }

  /** A page that is going cannot wait for one reply before the next request. */
  sendAtOnce(): void {
    for (const record of [...this.members.removed()]) void record.$form.destroy();
    for (const record of this.unsaved()) void saveQuietly(record);
  }

  /** A save that got no answer may have been stored, so its record is sent again even if it was changed back. */
  private unsaved(): ViewModel[] {
    const { members, unanswered } = this;
    const inDoubt = unanswered.size ? members.shown().filter((record) => unanswered.has(record)) : [];
    return inDoubt.length ? [...new Set([...members.unsaved(), ...inDoubt])] : members.unsaved();
  }

  private async send(background: boolean): Promise<boolean> {
    const { members, unanswered } = this;
    const writes = members.writes();
    let saved = true;
    // Deleting comes first, since it may free a unique value that another record takes.
    for (const record of [...members.removed()]) {
      // The visitor may have reverted or removed a record while its turn was coming.
      if (!members.removed().includes(record) || (await record.$form.destroy())) continue;
      saved = false;
      const staysRemoved = unanswered.delete(record) && background;
      if (!staysRemoved && members.removed().includes(record)) members.reveal(record);
    }
    for (const record of [...this.unsaved()]) {
      if (!this.unsaved().includes(record)) continue;
      unanswered.delete(record);
      if (await (background ? saveQuietly(record) : record.save())) continue;
      saved = false;
      if (members.unsaved().includes(record)) members.reveal(record);
    }
    if (members.writes() !== writes) this.onWritten();
    return saved;
  }
}
