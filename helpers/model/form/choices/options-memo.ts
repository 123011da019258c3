import type { Data, Field } from "../../shape.js";
import type { ContextUse } from "./context-use.js";
import { fill, isWaiting, type Offer } from "./offer.js";

function keyOf(values: Data, names: Iterable<string>): string {
  const exact = (_: string, value: unknown): unknown => (typeof value === "bigint" ? `${value}` : value);
  return JSON.stringify(
    Array.from(names, (name) => values[name] ?? null),
    exact,
  );
}

/**
 * The results of one field's `options`. Rows share a result when they agree in the fields of `dependsOn` and in any
 * other that the function was seen to read.
 */
export class OptionsMemo {
  isAsync = false;
  readonly names: Set<string>;
  private readonly calls: [Data, Offer][] = [];
  private byKey: Map<string, Offer> | undefined;

  constructor(
    private readonly field: Field,
    readonly use: ContextUse,
  ) {
    this.names = new Set(field.dependsOn);
  }

  offerFor(values: Data): Offer {
    if (!this.names.size && this.calls[0]) return this.calls[0][1];
    this.byKey ??= new Map(this.calls.map(([given, offer]) => [keyOf(given, this.names), offer]));
    return this.byKey.get(keyOf(values, this.names)) ?? this.call({ ...values });
  }

  private call(given: Data): Offer {
    const { field, use, names } = this;
    const { options } = field;
    const offer: Offer = {};
    const watched = new Proxy(given, {
      get: (values, name) => {
        const isValue = typeof name === "string" && (name === "id" || Object.hasOwn(values, name));
        if (isValue && !names.has(name) && isWaiting(offer)) {
          names.add(name);
          this.byKey = undefined;
        }
        return Reflect.get(values, name);
      },
    });
    fill(offer, field, () => (typeof options === "function" ? options(use.context, watched) : options));
    this.isAsync ||= !!offer.pending;
    this.calls.push([given, offer]);
    this.byKey?.set(keyOf(given, names), offer);
    return offer;
  }
}
