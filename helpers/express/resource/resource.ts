import express, { type RequestHandler, type Router } from "express";
import type { Model } from "../../model/definition/model.js";
import { withoutDataIds } from "../../model/form/reading/data-ids.js";
import { pluralName } from "../../model/inflect.js";
import { RequestError } from "../../model/input/request-error.js";
import type { ServerShape } from "../../model/shape.js";
import { forms } from "../forms.js";
import { refusalText } from "../reply/refusal-text.js";
import { discardBody } from "../request/stream.js";
import { reportError, settingsOf } from "../settings.js";
import { isUnavailable } from "../status.js";
import { eventsRoute } from "./live/events.js";
import { ownPathTest } from "./mount.js";
import { checkResource, type ResourceOptions } from "./options.js";
import { blank, edit, index, show } from "./reads.js";
import { sendError } from "./views.js";
import { Visit } from "./visit.js";
import { create, destroy, update } from "./writes.js";

/** Answers a refusal, or a database that is away. Any other error is the application's to answer. */
async function answerError(visit: Visit, error: unknown): Promise<void> {
  const { req, res } = visit;
  if (!(error instanceof RequestError) && !isUnavailable(error)) throw error;
  if (isUnavailable(error)) reportError(req, error);
  await discardBody(req);
  // `authorize` may have answered by itself, with a redirect to a sign-in page.
  if (res.headersSent) return;
  if (error instanceof RequestError) await sendError(visit, error.status, refusalText(req, error));
  else await sendError(visit, 503, visit.say("unavailable"));
}

function routesOf(model: ServerShape, options: ResourceOptions): Router {
  const route =
    (action: (visit: Visit) => Promise<void>): RequestHandler =>
    (_req, res, next) => {
      const visit = new Visit(model, options, res);
      action(visit)
        .catch((error) => answerError(visit, error))
        .catch(next);
    };
  const ownForms = forms();
  const routes = express.Router({ mergeParams: true });
  routes.use((req, res, next) => (settingsOf(req).base === undefined ? ownForms(req, res, next) : next()));
  routes.route("/").get(route(index)).post(route(create));
  routes.get("/new", route(blank));
  if (options.live) routes.get("/events", route(eventsRoute()));
  routes.route("/:id").get(route(show)).put(route(update)).patch(route(update)).delete(route(destroy));
  routes.get("/:id/edit", route(edit));
  return routes;
}

/**
 * The seven REST routes of a model, as HTML and JSON. Mounted without a path, it serves the model's plural.
 * @example
 * app.use("/posts", resource(Post, { store: kyselyStore(db, Post) }));
 */
export function resource<V>(model: Model<V>, options: ResourceOptions<NoInfer<V>>): Router {
  checkResource(model, options as ResourceOptions);
  const routes = routesOf(withoutDataIds(model), options as ResourceOptions);
  const router = express.Router({ mergeParams: true });
  if (options.path) return router.use(options.path, routes);
  const plural = encodeURI(`/${pluralName(model.name)}`);
  const named = express.Router({ mergeParams: true }).use(plural, routes);
  const hasOwnPath = ownPathTest(router, plural);
  return router.use((req, res, next) => (hasOwnPath(req) ? routes : named)(req, res, next));
}
