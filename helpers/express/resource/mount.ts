import type { Request, Router } from "express";

/** What `use` keeps of a middleware. It was given no path if `slash` is set, or in Express 4 `fast_slash`. */
interface Layer {
  readonly handle: { readonly stack?: readonly Layer[] };
  readonly slash?: boolean;
  readonly regexp?: { readonly fast_slash?: boolean };
}

/** Routers are compared by their stacks, because tracing libraries wrap the functions. */
function layersOf(stack: unknown, within: Layer["handle"] | undefined): Layer[] {
  return (within?.stack ?? []).flatMap((layer) =>
    layer.handle.stack === stack ? layer : layersOf(stack, layer.handle),
  );
}

/**
 * Tells whether a router was given a path of its own in `use`. `req.baseUrl` cannot: it is also set when the app or
 * router around it is the one on a sub-path.
 */
export function ownPathTest(router: Router): (req: Request) => boolean {
  const answers = new WeakMap<object, boolean>();
  return ({ app, baseUrl }) => {
    if (!baseUrl) return false;
    if (!answers.has(app)) {
      const layers = layersOf(router.stack, app._router ?? app.router);
      answers.set(app, !layers.length || layers.some(({ slash, regexp }) => !slash && !regexp?.fast_slash));
    }
    return !!answers.get(app);
  };
}
