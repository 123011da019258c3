import { core, type View } from "../core/for-extras.js";

const unbound = new WeakSet<View>();

/** Calls `start` for each form that is bound, now or later. An extra's script may arrive after the form that needs it. */
export function forEachForm(start: (view: View) => void): void {
  const bound = (view: View): void => {
    view.own({ dispose: () => unbound.add(view) });
    start(view);
  };
  core.extend({ bound });
  if (typeof document !== "undefined") core.boundViews().forEach(bound);
}

/** Whether a form that `forEachForm` gave is still bound. It may have gone while the server was asked. */
export function isBound(view: View): boolean {
  return !unbound.has(view);
}
