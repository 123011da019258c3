import ko from "knockout";
import { save } from "../core.js";
import type { ViewModel } from "../viewmodel.js";
import { type Members, remoteOf } from "./members.js";

/** Sends a list's changes, one record at a time so that new ones are stored in their order. */
export class Saver {
  readonly saving = ko.observable(false);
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

  private async send(background: boolean): Promise<boolean> {
    const { members } = this;
    const writes = members.writes();
    let saved = true;
    const each = async (pending: () => ViewModel[], write: (record: ViewModel) => Promise<boolean>): Promise<void> => {
      for (const record of [...pending()]) {
        // The visitor may have reverted or removed it while its turn was coming.
        if (!pending().includes(record) || (await write(record))) continue;
        saved = false;
        if (pending().includes(record)) members.reveal(record);
      }
    };
    // Deleting comes first, since it may free a unique value that another record takes.
    await each(members.removed, (record) => record.$form.destroy());
    await each(members.unsaved, (record) => (background ? save(remoteOf(record).tree, { background }) : record.save()));
    if (members.writes() !== writes) this.onWritten();
    return saved;
  }
}
