/**
 * Making observables is most of what a row costs at load, and a visitor uses few rows of a large form. So a plain row's
 * viewmodel starts with an accessor for each member, and the first use of any of them makes them all.
 */
import { memo } from "../../../model/memo.js";
import type { Data } from "../../../model/shape.js";
import { MAPPING_NOTES } from "./mapping.js";
import { type RowState, rowOf } from "./row-state.js";

function completed(viewmodel: unknown): Data {
  const row = rowOf(viewmodel) as RowState;
  row.complete();
  return row.viewmodel;
}

/** All rows share a name's accessor, which keeps them quick to make. */
const accessorFor = memo(
  (name): PropertyDescriptor => ({
    enumerable: name !== MAPPING_NOTES,
    configurable: true,
    get() {
      return completed(this)[name];
    },
    set(value) {
      completed(this)[name] = value;
    },
  }),
);

/** Puts off `make`, which gives a row its fields and its viewmodel these members, until something uses one of them. */
export function postpone(row: RowState, members: readonly string[], make: () => void): void {
  const { viewmodel } = row;
  const names = [...members, MAPPING_NOTES];
  for (const name of names) Object.defineProperty(viewmodel, name, accessorFor(name));
  row.postponed = () => {
    // They are not deleted, because Firefox would then leave them out of a `for…in` that is under way.
    for (const name of names) Object.defineProperty(viewmodel, name, { value: undefined, writable: true });
    make();
  };
}
