/** The one way to ask the server about a form without saving it. */

import type { View } from "../binding/view.js";
import { requestOf } from "./request.js";
import { type Outgoing, type Reply, send } from "./send.js";

/** A save waits for checks, but not for one that takes longer than this. */
const TIMEOUT = 10_000;

/** Ends the wait for the last request on each topic. */
const latest = new WeakMap<object, () => void>();

/**
 * Asks the form's own route for its errors, or else for the answers to `questions`, and saves nothing. Undefined for a
 * form that is sent by GET.
 */
export function checkRequest(view: View, questions?: Record<string, string>): Outgoing | undefined {
  const request = requestOf(view);
  if (!request.body) return undefined;
  const texts = [...(request.body as Iterable<string[]>)].filter(([, value]) => typeof value === "string");
  // The fields go inside one value, so that a handler which knows nothing of checks finds nothing to save.
  const body = new URLSearchParams([
    ["_intent", "check"],
    ["_check", String(new URLSearchParams(texts))],
    ...texts.filter(([name]) => name === "_csrf"),
  ]);
  if (questions) body.set("_ask", JSON.stringify(questions));
  return { ...request, body };
}

/**
 * Sends what `checkRequest` gave. The reply's body has `errors`, or `answers` by the names of the questions. Its status
 * is 0 if none came in time. It is undefined once a later request has the same `topic`, which is any object.
 */
export function ask(topic: object, request: Outgoing, by = send): Promise<Reply | undefined> {
  latest.get(topic)?.();
  return new Promise((resolve) => {
    latest.set(topic, resolve as () => void);
    setTimeout(resolve, TIMEOUT, { status: 0 });
    by(request).then(resolve);
  });
}
