import type { NextFunction, Request, Response, Router } from "express";
import { UsageError } from "../../model/usage-error.js";

/** Express's record of a middleware. `slash`, or `fast_slash` in Express 4, says that it was mounted without a path. */
interface Layer {
  readonly handle: { readonly stack?: readonly Layer[] };
  readonly route?: unknown;
  /** Before version 2.3 of the router, the request that the layer has matched gets this very object as `req.params`. */
  readonly params?: object;
  readonly slash?: boolean;
  readonly regexp?: { readonly fast_slash?: boolean };
}

function layersOf({ app }: Request): Layer[] {
  const layers = new Set<Layer>((app?._router ?? app?.router)?.stack);
  for (const layer of layers) for (const inner of layer.handle.stack ?? []) layers.add(inner);
  return [...layers].filter(({ route }) => !route);
}

/** Routers are compared by their stacks, because tracing libraries wrap the functions. */
function holdersOf(router: Router, layers: Layer[]): Layer[] {
  return layers.filter(({ handle }) => (handle.stack as unknown) === router.stack);
}

/** From version 2.3, Express's router notes on the request which path the running middleware was given. */
function runningPath(req: Request): unknown {
  const key = Object.getOwnPropertySymbols(req).find(({ description }) => description?.endsWith("matchedRoute"));
  return key && Reflect.get(req, key);
}

/**
 * Whether `use` was given a path for this router, or undefined if that cannot be told. Express has no public way to
 * ask: `req.baseUrl` is also set when the app or router around it is the one on a sub-path.
 */
function wasGivenPath(router: Router, req: Request): boolean | undefined {
  if (!req.baseUrl) return false;
  const path = runningPath(req);
  if (path !== undefined) return path !== "/";
  const layers = layersOf(req);
  const running = layers.find(({ params }) => params === req.params);
  const holders = running ? [running] : holdersOf(router, layers);
  const answers = new Set(holders.map(({ slash, regexp }) => !slash && !regexp?.fast_slash));
  return answers.size === 1 ? answers.has(true) : undefined;
}

/**
 * For a resource with no `path` option. The result tells whether a request is served at the mount itself, and not at
 * `plural` below it. It throws where neither the mount nor the address shows which is meant.
 */
export function ownPathTest(router: Router, plural: string): (req: Request) => boolean {
  const given = new WeakMap<Request, boolean | undefined>();
  const entry = router as Router & { handle(req: Request, res: Response, next: NextFunction): void };
  const { handle } = entry;
  // The question is asked on entry, before the router replaces `req.params`.
  entry.handle = (req, res, next) => {
    given.set(req, wasGivenPath(router, req));
    handle.call(router, req, res, next);
  };
  return (req) => {
    const known = given.get(req);
    if (known) return true;
    // A function that calls the resource, or a router around it, and is mounted at the plural means that very path.
    const atPlural = req.baseUrl.toLowerCase().endsWith(plural.toLowerCase());
    if (known === false) return atPlural && !holdersOf(router, layersOf(req)).length;
    if (atPlural) return true;
    if (`${req.path}/`.toLowerCase().startsWith(`${plural.toLowerCase()}/`)) return false;
    throw new UsageError(
      `resource cannot tell how it is mounted. Give it path: "/" to serve the path that it is mounted on, or path: "${plural}" to serve that below it.`,
    );
  };
}
