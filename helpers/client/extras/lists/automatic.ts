import ko from "knockout";
import type { ViewModel } from "../../viewmodel.js";
import { autosave } from "./autosave.js";
import type { List, ListOptions } from "./list-type.js";
import type { Members } from "./members.js";
import type { Saver } from "./saver.js";

const PAUSE = 500;

type Stop = () => void;

function autoAdd(list: List, members: Members): Stop {
  const isUsed = (spare: ViewModel): boolean => spare.id() != null || (spare.$form.dirty() && spare.isValid());
  const needed = ko.pureComputed(() => {
    const spare = members.spare();
    return list.ready() && (!spare || !list().includes(spare) || isUsed(spare));
  });
  const supply = (): void => {
    if (!needed.peek()) return;
    const spare = members.recordFor({});
    members.set([...list.peek(), spare]);
    members.spare(spare);
  };
  // The record is added in a microtask, because Knockout does not notify of a change made inside its own notification.
  const watching = needed.subscribe(() => queueMicrotask(supply));
  supply();
  return () => watching.dispose();
}

function warnOnLeave(list: List): Stop {
  const warn = (event: Event): void => {
    if (list.dirty()) event.preventDefault();
  };
  globalThis.addEventListener?.("beforeunload", warn);
  return () => globalThis.removeEventListener?.("beforeunload", warn);
}

/** Starts what the options ask a list to do by itself. */
export function automate(list: List, members: Members, saver: Saver, options: ListOptions): Stop {
  const pause = options.autosave === true ? PAUSE : options.autosave;
  const stops = [
    typeof pause === "number" && autosave(members, saver, pause),
    options.autoAdd && autoAdd(list, members),
    options.warnOnLeave && warnOnLeave(list),
  ];
  return () => {
    for (const stop of stops) if (stop) stop();
  };
}
