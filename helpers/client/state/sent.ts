import type { Data, Id } from "../../model/shape.js";
import { typeOf } from "../../model/types/type.js";
import { unshared } from "./mapped.js";
import type { RowNode } from "./row-node.js";
import type { Since } from "./server-errors.js";
import type { Tree } from "./tree.js";

/** What a request posted. The visitor may go on editing while it is under way. */
export interface Sent extends Since {
  readonly created: boolean;
  /** Makes that the stored state, with the ids that the server gave, by path. */
  commit(ids: Readonly<Record<string, Id>>): void;
}

export function capture(tree: Tree): Sent {
  const { clock, root } = tree;
  const rows = new Map<string, [RowNode, boolean]>();
  const steps: (() => void)[] = [];
  for (const row of root.all()) {
    const stored: Data = {};
    for (const { name, value, member } of row.fields) {
      stored[name] = typeOf(member).secret ? null : unshared(value());
    }
    steps.push(() => {
      row.stored = stored;
      for (const slot of row.fields) {
        if (slot.changedAt > clock) continue;
        if (typeOf(slot.member).secret) slot.assign(null);
        // A rule for updates must not greet the visitor the moment that a record is created.
        slot.update({ touched: false });
      }
    });
    rows.set(row.place.path, [row, false]);
    for (const slot of row.collections) {
      const live = slot.live();
      const flagged = slot.rows().filter((each) => tree.hasFlags() && each.flagged());
      const removed = slot.removed();
      for (const each of removed) rows.set(each.place.path, [each, true]);
      steps.push(() => {
        slot.baseline = live;
        for (const each of flagged) if (each.flagged()) slot.remove(each);
        for (const each of [...removed, ...flagged]) {
          each.forgetIds();
          if (!each.listed && slot.byKey.get(each.key) === each) slot.byKey.delete(each.key);
        }
      });
    }
  }
  const commit = (ids: Readonly<Record<string, Id>>): void => {
    for (const step of steps) step();
    for (const [path, id] of Object.entries(ids)) rows.get(path)?.[0].id(id);
  };
  return { clock, rows, commit, created: !root.persisted };
}
