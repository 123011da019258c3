import { checkSource, fetchBlueprint, makeRecord } from "./blueprint.js";
import { Endpoint, withQuery } from "./endpoint.js";
import { Loader } from "./loader.js";
import { type News, remoteOf } from "./remote.js";
import { bodyOf, reasonOf } from "./replies.js";

/** What live updates need of a list. */
export interface Follower {
  readonly endpoint: Endpoint;
  /** Guards that refuse every save while there is one. */
  readonly locks: Set<object>;
  hear(news: News): void;
  refresh(): void;
}

/** What the `lists` and `live` extras build on. In a page they find it at run time. It is not for applications. */
export const _records = {
  Endpoint,
  Loader,
  bodyOf,
  checkSource,
  fetchBlueprint,
  makeRecord,
  reasonOf,
  remoteOf,
  withQuery,
  lists: new WeakMap<object, Follower>(),
};
