import ko from "knockout";
import type { Data } from "../../model/shape.js";
import { deferred } from "./deferred.js";
import type { RowsSlot } from "./rows-slot.js";
import type { Slot } from "./slot.js";
import { revertSlot } from "./snapshot.js";

const SLOT = Symbol();

type Holder = { [SLOT]?: Slot };

/** The slot behind a field's or a collection's observable. */
export function slotOf(observable: unknown): Slot | undefined {
  return (observable as Holder | null | undefined)?.[SLOT];
}

/** Getters that make their value on first use, and then give way to it. Another plugin may set them. */
export function lazyProperties<Owner>(
  makers: Record<string, (owner: Owner) => unknown>,
  ownerOf: (target: unknown) => unknown,
): PropertyDescriptorMap {
  const keep = (target: object, name: string, value: unknown): unknown => {
    Object.defineProperty(target, name, { value, writable: true, configurable: true });
    return value;
  };
  const entries = Object.entries(makers).map(([name, make]) => [
    name,
    {
      configurable: true,
      get(this: object): unknown {
        const owner = ownerOf(this) as Owner | undefined;
        return owner && keep(this, name, make(owner));
      },
      set(this: object, value: unknown): void {
        keep(this, name, value);
      },
    },
  ]);
  return Object.fromEntries(entries);
}

const STATE: Record<string, (slot: Slot) => unknown> = {
  error: (slot) => slot.error,
  errors: (slot) => slot.messages,
  dirty: (slot) =>
    "rows" in slot ? deferred(slot.row.tree, () => slot.isDirty()) : ko.pureComputed(() => slot.isDirty()),
  touched: (slot) => ko.pureComputed({ read: () => slot.state.touched, write: (touched) => slot.update({ touched }) }),
  pending: (slot) => ko.pureComputed(() => slot.state.pending),
  revert: (slot) => () => revertSlot(slot),
};

/** Knockout's own would tell `foreach` what changed before `follow` could make a row of it, or refuse its removal. */
function mutator(method: "push" | "pop" | "shift" | "unshift" | "splice"): (slot: RowsSlot) => unknown {
  return ({ value }) =>
    (...parameters: unknown[]) => {
      value.valueWillMutate();
      const result = Reflect.apply(Array.prototype[method], value.peek(), parameters);
      value.valueHasMutated();
      return result;
    };
}

const ROWS: Record<string, (slot: RowsSlot) => unknown> = {
  // As a click handler it is given the viewmodel and the event, neither of which is a row's values.
  add: (slot) => (values?: Data, event?: unknown) => slot.add(event ? {} : values).viewmodel,
};

const ARRAY: typeof ROWS = {
  ...Object.fromEntries((["push", "pop", "shift", "unshift", "splice"] as const).map((name) => [name, mutator(name)])),
  destroy: (slot) => ko.observableArray.fn.remove.bind(slot.value),
  destroyAll: (slot) => ko.observableArray.fn.removeAll.bind(slot.value),
};

const prototypes = [new WeakMap<object, object>(), new WeakMap<object, object>()] as const;

/** Gives an observable its field's state, through a shared prototype so that an unread field costs nothing. */
export function withState<T extends object>(observable: T, slot: Slot): T {
  const isRows = "rows" in slot;
  const base = Object.getPrototypeOf(observable);
  const made = prototypes[isRows ? 1 : 0];
  if (!made.has(base)) {
    const makers = { ...STATE, ...(isRows && ROWS), ...(isRows && "push" in base && ARRAY) };
    made.set(base, Object.create(base, lazyProperties(makers as typeof STATE, slotOf)));
  }
  // A ready viewmodel may have served an earlier form.
  if (slotOf(observable)) for (const name in { ...STATE, ...ROWS, ...ARRAY }) delete (observable as Data)[name];
  (observable as Holder)[SLOT] = slot;
  return Object.setPrototypeOf(observable, made.get(base) as object);
}
