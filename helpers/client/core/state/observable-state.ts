import ko from "knockout";
import type { Data } from "../../../model/shape.js";
import { revertMember } from "../merging/snapshot.js";
import type { CollectionState } from "./collection-state.js";
import { deferred } from "./deferred.js";
import type { FieldState } from "./field-state.js";
import type { MemberState } from "./member-state.js";

const OWNER = Symbol();

type Holder = { [OWNER]?: MemberState };

/** The state behind a field's or a collection's observable. */
export function stateOf(observable: unknown): MemberState | undefined {
  return (observable as Holder | null | undefined)?.[OWNER];
}

export function fieldIn(observable: unknown): FieldState | undefined {
  const field = stateOf(observable) as FieldState | undefined;
  return field?.row.fields.includes(field) ? field : undefined;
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

const STATE: Record<string, (memberState: MemberState) => unknown> = {
  error: (memberState) => memberState.error,
  errors: (memberState) => memberState.messages,
  active: (memberState) => ko.pureComputed(() => memberState.isActive()),
  dirty(memberState) {
    const read = (): boolean => memberState.isActive() && memberState.isDirty();
    return "rows" in memberState ? deferred(memberState.row.formState, read) : ko.pureComputed(read);
  },
  touched: (memberState) =>
    ko.pureComputed({ read: () => memberState.status.touched, write: (touched) => memberState.update({ touched }) }),
  pending: (memberState) => ko.pureComputed(() => memberState.status.pending),
  revert: (memberState) => () => revertMember(memberState),
};

/**
 * Knockout's array methods would notify `foreach` before `follow` could make a row of an item, or refuse its removal.
 */
function mutator(method: "push" | "pop" | "shift" | "unshift" | "splice"): (collection: CollectionState) => unknown {
  return ({ value }) =>
    (...parameters: unknown[]) => {
      value.valueWillMutate();
      const result = Reflect.apply(Array.prototype[method], value.peek(), parameters);
      value.valueHasMutated();
      return result;
    };
}

const ROWS: Record<string, (collection: CollectionState) => unknown> = {
  // As a click handler it is given the viewmodel and the event, neither of which is a row's values.
  add: (collection) => (values?: Data, event?: unknown) => collection.add(event ? {} : values).viewmodel,
};

const ARRAY: typeof ROWS = {
  ...Object.fromEntries((["push", "pop", "shift", "unshift", "splice"] as const).map((name) => [name, mutator(name)])),
  destroy: (memberState) => ko.observableArray.fn.remove.bind(memberState.value),
  destroyAll: (memberState) => ko.observableArray.fn.removeAll.bind(memberState.value),
};

const prototypes = [new WeakMap<object, object>(), new WeakMap<object, object>()] as const;

/** Gives an observable its field's state, through a shared prototype so that an unread field costs nothing. */
export function withState<T extends object>(observable: T, memberState: MemberState): T {
  const isRows = "rows" in memberState;
  const base = Object.getPrototypeOf(observable);
  const made = prototypes[isRows ? 1 : 0];
  if (!made.has(base)) {
    const makers = { ...STATE, ...(isRows && ROWS), ...(isRows && "push" in base && ARRAY) };
    // A page may have given all observables an `active` of its own, through `ko.observable.fn`.
    if ("active" in base) delete (makers as Data).active;
    made.set(base, Object.create(base, lazyProperties(makers as typeof STATE, stateOf)));
  }
  // A ready viewmodel may have served an earlier form.
  if (stateOf(observable)) for (const name in { ...STATE, ...ROWS, ...ARRAY }) delete (observable as Data)[name];
  (observable as Holder)[OWNER] = memberState;
  return Object.setPrototypeOf(observable, made.get(base) as object);
}
