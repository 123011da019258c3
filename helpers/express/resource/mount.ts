import type { Request } from "express";

/** The parts of a router's layers that Express 4 and 5 share. */
interface Layer {
  readonly handle: { readonly stack?: readonly Layer[] };
  /** What the layer's path matched in the request that is passing through it. */
  readonly path?: string;
}

function layersOf(router: unknown, within: Layer["handle"] | undefined): Layer[] {
  return (within?.stack ?? []).flatMap((layer) => (layer.handle === router ? layer : layersOf(router, layer.handle)));
}

/**
 * Tells whether a router was given a path of its own in `use`. `req.baseUrl` cannot: it is also set when the app or
 * router around it is the one on a sub-path.
 */
export function ownPathTest(router: unknown): (req: Request) => boolean {
  const found = new WeakMap<object, Layer[]>();
  return ({ app, baseUrl }) => {
    if (!baseUrl) return false;
    const layers = found.get(app) ?? layersOf(router, app._router ?? app.router);
    found.set(app, layers);
    const matched = layers.map(({ path = "" }) => path.replace(/\/$/, ""));
    return !layers.length || matched.some((path) => path && baseUrl.endsWith(path));
  };
}
