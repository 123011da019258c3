import type { Context, Data } from "../../shape.js";
import { isBare } from "../../zones.js";

/**
 * The context that a memo's functions are called with. A form that was made without one is rendered with the
 * request's, so this notes what the functions looked for in vain.
 */
export class ContextUse {
  readonly context: Context;
  private readonly missed = new Set<string | symbol>();

  constructor(readonly own: Context) {
    const get = (target: Context, name: string | symbol): unknown => {
      this.missed.add(name);
      return Reflect.get(target, name);
    };
    this.context = isBare(own) ? new Proxy(own, { get }) : own;
  }

  /** Whether the functions would have seen the same in this context. */
  suits(context: Context): boolean {
    if (context === this.own) return true;
    return [...this.missed].every((name) => (context as Data)[name as string] === (this.own as Data)[name as string]);
  }
}
