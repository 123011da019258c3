import type { Outgoing, Reply } from "../../core/for-extras.js";
import { keepAlive, SaveTimer, type Setback, takeRefusal } from "../../shared/save-timer.js";
import type { ViewModel } from "../../viewmodel.js";
import { type Members, remoteOfRecord } from "./members.js";
import type { Saver } from "./saver.js";

/** Saves a list's changes after a pause, and again after a setback. It gives what stops that. */
export function autosave(members: Members, saver: Saver, pause: number): () => void {
  const timer = new SaveTimer(() => void saver.saveAll(true));
  let stopped = false;
  /** The setback of the present round of requests. A round counts once, however many records it has. */
  let worst: Setback | undefined;

  const settle = (): void => {
    if (stopped || saver.saving.peek()) return;
    timer.settle(worst);
    worst = undefined;
  };
  const refused = (record: ViewModel, reply: Reply | undefined): void => {
    const setback = reply && takeRefusal(remoteOfRecord(record).formState, reply);
    if (!setback) return;
    if (setback === "passing") saver.unanswered.add(record);
    if (worst !== "passing") worst = setback;
    settle();
  };
  const watch = (record: ViewModel): void => {
    const { events, clashes } = remoteOfRecord(record).formState;
    const on = (name: string, listener: (detail: { reply?: Reply; request: Outgoing }) => unknown): void =>
      events.addEventListener(`knockform:${name}`, (event) => stopped || listener((event as CustomEvent).detail));
    on("before-save", ({ request }) => keepAlive(request));
    on("saved", () => saver.unanswered.delete(record));
    on("failed", ({ reply }) => refused(record, reply));
    on("destroy-failed", ({ reply }) => members.removed().includes(record) && refused(record, reply));
    // "Keep yours" changes no value, and the record can be saved after it.
    clashes.subscribe(() => stopped || clashes.peek().length || timer.changed(pause));
  };

  const subscriptions: { dispose(): void }[] = [
    members.edits.subscribe(() => timer.changed(pause)),
    members.made.subscribe(watch),
    saver.saving.subscribe(settle, null, "spectate"),
  ];
  const listen = (target: EventTarget, type: string, listener: () => void): void => {
    target.addEventListener(type, listener);
    subscriptions.push({ dispose: () => target.removeEventListener(type, listener) });
  };
  timer.watchPage(listen);
  if (typeof window !== "undefined") listen(window, "pagehide", () => saver.saving.peek() && saver.sendAtOnce());
  return () => {
    stopped = true;
    timer.cancel();
    for (const each of subscriptions) each.dispose();
  };
}
