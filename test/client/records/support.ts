import { startSite } from "../../support/site.js";
import { Post } from "./post.js";

export { Post };

/** A site with a live resource of posts that have these titles. `log` has each request as "METHOD /path". */
export async function postSite(titles = [], options = {}) {
  const site = await startSite();
  const log = [];
  site.before.use((req, _res, next) => {
    log.push(`${req.method} ${decodeURIComponent(req.url)}`);
    next();
  });
  const listing = { sortable: ["title"], filterable: ["title", "stars"] };
  const posts = await site.resource(Post, { live: true, ...listing, ...options });
  for (const title of titles) await posts.create({ title });
  const url = site.url("/posts");
  /** Another visitor's request. */
  const other = async (method, path, post?) => {
    const headers = { Accept: "application/json", "Content-Type": "application/json" };
    const reply = await fetch(url + path, { method, headers, body: post && JSON.stringify({ post }) });
    if (!reply.ok) throw new Error(await reply.text());
  };
  const writes = () => log.filter((line) => !line.startsWith("GET"));
  return { site, posts, url, log, other, writes };
}

/** Calls `handle` in place of the next request that matches. */
export function intercept(site, method, path, handle) {
  let used = false;
  site.before[method](path, (req, res, next) => {
    if (used) return next();
    used = true;
    handle(req, res, next);
  });
}

/** Lets the server answer the next request that matches, and holds that answer back. It gives what releases it. */
export function holdReply(site, method, path) {
  return new Promise((resolve) =>
    intercept(site, method, path, (_req, res, next) => {
      const end = res.end.bind(res);
      res.end = (...parts) => resolve(() => end(...parts));
      next();
    }),
  );
}

/** The server acts on the next request that matches, and its answer is lost. */
export function loseReply(site, method, path) {
  intercept(site, method, path, (_req, res, next) => {
    res.end = () => res.destroy();
    next();
  });
}

export const titlesOf = (list) => list().map((each) => each.title());
export const textsOf = (rows) => rows.map((each) => each.text);
