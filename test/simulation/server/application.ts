import express, { type Request } from "express";
import { forms, resource } from "knockform/express";
import type { Setup } from "../setup.js";
import type { Database } from "./database.js";
import { serverRule } from "./models.js";
import { View } from "./views.js";

/** A new form that the application lets any cache keep, and so renders for nobody in particular. */
export const PUBLIC_FORM = "/trips/new?public";
/** A request with this header finds the database away when it comes to save. */
export const OUTAGE = "x-outage";
/** A request with this header is found invalid. */
export const REFUSAL = "x-refusal";

const userOf = (req: Request) => req.get("cookie")?.match(/\buser=(\w+)/)?.[1];
const isPublic = (req: Request) => req.originalUrl === PUBLIC_FORM;

export function application(setup: Setup, { store, Trip, steps }: Database, onError: (error: unknown) => void) {
  const outage = Object.assign(new Error("The database is away."), { status: 503 });
  const app = express().set("view", View).set("view engine", "function").set("etag", false);
  app.use(forms({ context: (req) => ({ user: userOf(req) }), onError: (error) => error !== outage && onError(error) }));
  app.use((req, res, next) => {
    serverRule.refuses = !!req.get(REFUSAL);
    if (isPublic(req)) res.set("Cache-Control", "public, max-age=600");
    else if (setup.noStore) res.set("Cache-Control", "no-store");
    next();
  });
  const trips = resource(Trip, {
    store,
    live: setup.live,
    authorize: (req, _action, trip) => !trip?.owner || trip.owner === userOf(req),
    locals: (req) => ({ setup, steps, user: isPublic(req) ? undefined : userOf(req) }),
    set(req, form) {
      if (req.get(OUTAGE)) throw outage;
      return form.persisted ? undefined : { owner: userOf(req) };
    },
  });
  return app.use("/trips", trips);
}
