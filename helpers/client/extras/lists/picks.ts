import ko from "knockout";
import type { Picks } from "./list-type.js";

export function picksOf<R>(records: ko.ObservableArray<R>): Picks<R> {
  const selected = ko.observable<R | null>(null);
  const ticked = ko.observableArray<R>();
  records.subscribe((shown) => {
    const listed = new Set<R | null>(shown);
    if (!listed.has(selected.peek())) selected(null);
    ticked.remove((each) => !listed.has(each));
  });
  return {
    selected,
    ticked,
    allTicked: ko.pureComputed({
      read: () => records().length > 0 && records().every((each) => ticked().includes(each)),
      write: (all) => ticked(all ? [...records.peek()] : []),
    }),
    select(record) {
      selected(record);
      // As a row's click handler, it must let a click on a box or a link in the row have its effect.
      return true;
    },
    removeTicked: () => void records.removeAll([...ticked.peek()]),
  };
}
