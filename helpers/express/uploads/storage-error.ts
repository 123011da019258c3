import { RequestError } from "../../model/input/request-error.js";

/** The refusal of a request whose files the server could not write to disk, or could not fetch from their storage. */
export function storageError(cause: unknown): RequestError {
  const message = `The request's files could not be stored on this server: ${(cause as Error)?.message ?? cause}`;
  return new RequestError(503, message, { cause, wording: { key: "no_room" } });
}
