import type { Data, Id } from "../../../model/shape.js";
import { checkOptions, UsageError } from "../../../model/usage-error.js";
import type { ViewModel } from "../../viewmodel.js";

export type Action = "new" | "index" | "show" | "create" | "update" | "destroy" | "events";

/** The request that a hook is asked about. `url` and `method` are what the convention gives. */
export interface Call {
  readonly action: Action;
  readonly url: string;
  readonly method: string;
  readonly id?: Id;
  readonly viewmodel?: ViewModel;
}

/**
 * How to talk to a backend. A hook that returns nothing leaves things as they are.
 * @example
 * const hooks: Hooks = { methodFor: ({ action }) => (action === "update" ? "PUT" : undefined) };
 */
export interface Hooks {
  urlFor?(call: Call): string | undefined;
  methodFor?(call: Call): string | undefined;
  readonly headers?: Record<string, string> | ((call: Call) => Record<string, string> | undefined);
  /** Reshapes a save's body or a list's query. A bound form's body is `URLSearchParams` or `FormData`. */
  request?(body: Data, call: Call): unknown;
  /** Reshapes a JSON reply, or the data of a live event. */
  reply?(body: Data, call: Call & { readonly status: number }): unknown;
}

/** The hooks, and the address of the collection. */
export interface RemoteOptions extends Hooks {
  readonly url?: string;
}

const FUNCTIONS = ["urlFor", "methodFor", "request", "reply"] as const;
const HOOKS = [...FUNCTIONS, "headers"];

export const pageHooks: Hooks = {};

export function checkHooks(owner: string, options: RemoteOptions, others: readonly string[]): void {
  checkOptions(owner, options, [...others, ...HOOKS]);
  for (const name of FUNCTIONS) {
    if (options[name] && typeof options[name] !== "function")
      throw new UsageError(`The option "${name}" of ${owner} takes a function.`);
  }
  if (options.url !== undefined && typeof options.url !== "string")
    throw new UsageError(`The option "url" of ${owner} takes text such as "/posts". For a function, use urlFor.`);
}

/**
 * Sets hooks for every record, list and form of the page. One's own hooks go over these, and headers add up.
 * @example
 * configure({ headers: () => ({ Authorization: `Bearer ${token}` }) });
 */
export function configure(hooks: Hooks): void {
  checkHooks("configure", hooks, []);
  Object.assign(pageHooks, hooks);
}
