/**
 * Making observables is most of what a row costs at load, and a visitor uses few rows of a large form. So a plain row's
 * viewmodel starts with an accessor for each member, and the first use of any of them makes them all.
 */
import { memo } from "../../../model/memo.js";
import { MAPPING_NOTES, withoutDefaultOptions } from "./mapping.js";
import { type RowState, rowOf } from "./row-state.js";

function completed(viewmodel: unknown): RowState {
  const row = rowOf(viewmodel) as RowState;
  row.complete();
  return row;
}

/** All rows share a name's accessor, which keeps them quick to make. It gives way to the member, unless the row is sealed. */
const accessorFor = memo(
  (name): PropertyDescriptor => ({
    enumerable: name !== MAPPING_NOTES,
    configurable: true,
    get() {
      const { viewmodel, made } = completed(this);
      Reflect.defineProperty(viewmodel, name, { value: made[name], writable: true });
      return made[name];
    },
    set(value) {
      Reflect.set(completed(this).made, name, value, this);
    },
  }),
);

/** Puts off `make`, which gives a row its fields and its viewmodel these members, until something uses one of them. */
export function postpone(row: RowState, members: readonly string[], make: () => void): void {
  const { viewmodel } = row;
  const names = [...members, MAPPING_NOTES];
  for (const name of names) Object.defineProperty(viewmodel, name, accessorFor(name));
  row.postponed = () => {
    // The members are made on another object, because the page may have frozen the viewmodel, or redefined some of them.
    row.viewmodel = row.made = {};
    withoutDefaultOptions(make);
    row.viewmodel = viewmodel;
    for (const name of names) Reflect.get(viewmodel, name);
  };
}
