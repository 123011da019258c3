/** What the `lists` and `live` extras build on. In a page they find it at run time. This is no public entry. */
import "./index.js";
import type { Endpoint } from "./endpoint.js";
import type { Update } from "./remote.js";

export { type Blueprint, checkSource, fetchBlueprint, makeRecord, type SharedOptions } from "./blueprint.js";
export { Endpoint, withQuery } from "./endpoint.js";
export { Loader } from "./loader.js";
export { type Remote, remoteOf, type Update } from "./remote.js";
export { bodyOf, reasonOf } from "./replies.js";

/** The part of a list that live updates use. */
export interface LiveList {
  readonly endpoint: Endpoint;
  /** Guards that refuse every save while there is one. */
  readonly locks: Set<object>;
  takeUpdate(update: Update): void;
  refresh(): void;
}

export const lists = new WeakMap<object, LiveList>();
