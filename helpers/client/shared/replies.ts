import type { Reply } from "../core/for-extras.js";

/** The statuses that say nothing of the request itself, so that the same one may pass later. */
export const TEMPORARY_FAULTS = [0, 408, 429, 502, 503, 504];

export function versionText(version: unknown): string | undefined {
  return version == null ? undefined : String(version);
}

/** What a check's reply answers to the question of this name, if anything. */
export function answerIn<Answer>(reply: Reply | undefined, name: string): Answer | undefined {
  return (reply?.body?.answers as Record<string, Answer> | undefined)?.[name];
}
