import { type Data, toArray } from "../../../model/shape.js";
import { interpolate, type Words } from "../../../model/wording.js";
import type { Reply } from "../../core/for-extras.js";

/** A list's first request may fail before the server has sent any words. */
const ENGLISH = {
  offline: "The server could not be reached. Nothing you typed is lost. Try again.",
  not_loaded: "This could not be loaded (error %{status}). Try again.",
  not_deleted: "This was not deleted (error %{status}). Try again.",
  deleted_meanwhile: "Someone else deleted this while you were editing. Copy what you want to keep.",
};

export function tell(words: Words | undefined, key: keyof typeof ENGLISH, params: Data = {}): string {
  return interpolate(words?.phrase(key) ?? ENGLISH[key], params, words?.locale ?? "en");
}

/** The body of a reply that succeeded. A sign-in page that a redirect led to is no JSON, and has none. */
export function bodyOf({ status, body }: Reply): Data | undefined {
  return status > 199 && status < 300 ? body : undefined;
}

/** A proxy's 404 page says nothing about the record. */
export function isMissing({ status, body }: Reply): boolean {
  return (status === 404 || status === 410) && !!body;
}

/** Why a request failed, in the server's words if it gave any. */
export function reasonOf(words: Words | undefined, reply: Reply, key: "not_loaded" | "not_deleted"): string {
  const { status, body } = reply;
  const errors = body?.errors ?? (status === 422 ? body : undefined);
  const messages = typeof errors === "object" && errors ? Object.values(errors).flat() : toArray(errors);
  return (
    messages.filter((each) => typeof each === "string").join(" ") || tell(words, status ? key : "offline", { status })
  );
}
