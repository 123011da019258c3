import type { Request } from "express";
import { modelWords } from "../../builder/model-words.js";
import { catalogueFor } from "../../model/catalogue.js";
import type { RequestError } from "../../model/input/request-error.js";
import { formatBytes } from "../../model/types/files.js";
import { say } from "../../model/wording.js";
import { localeOf } from "../settings.js";

/** A browser asks for HTML by name, and names its origin in every request that writes. */
function isFromBrowser(req: Request): boolean {
  return !!req.get("origin") || !!req.get("accept")?.includes("text/html");
}

/**
 * What a visitor is told of a refusal. The error's own message is for the developer and may name an option, so it goes
 * to the log where it says anything else. An error that the application made is shown as it is.
 */
export function refusalText(req: Request, error: RequestError, locale = localeOf(req)): string {
  if (!error.wording) return error.message;
  const { key, params, bytes, model, more } = error.wording;
  const words = catalogueFor(locale);
  // Whoever wrote a program that sends a wrong request needs the cause, which is in English only.
  const isProgramsFault = key === "malformed" || key === "token";
  if (isProgramsFault && /^en\b/.test(words.locale) && !isFromBrowser(req)) return error.message;
  const sentence = say(words, `refusals.${key}`, {
    ...params,
    ...(bytes !== undefined && { size: formatBytes(bytes, words.locale) }),
    ...(model && modelWords(words.modelLabel(model))),
  });
  if (!model && sentence !== error.message) {
    // The message may quote the visitor, who must not be able to start a line of the log.
    console.warn(
      `knockform refused ${req.method} ${req.baseUrl}${req.path}: ${error.message}`.replace(/\p{Cc}/gu, " "),
    );
  }
  return more ? `${sentence} ${more}` : sentence;
}
