import type { Data } from "../../../model/shape.js";
import type { SubmissionJson } from "../../core/for-extras.js";

const PREFIX = "knockform:draft:";
const SAVED = "knockform_saved_";
export const FORMAT = 1;

/** Whose draft it is and of what. `form` tells apart two forms for a new record, and `record` is null there. */
export interface Owner {
  readonly user: string;
  readonly model: string;
  readonly record: string | null;
  readonly action: string;
  readonly form: string | null;
}

/** What is stored. Every later release must read this format: docs/architecture.md describes it. */
export interface Draft {
  readonly format: typeof FORMAT;
  readonly id: string;
  readonly owner: Owner;
  readonly writtenAt: number;
  readonly expiresAt: number;
  readonly submission?: string;
  /** What was sent under that token and may have been stored. It is empty after a native submit that was refused. */
  readonly attempts?: SubmissionJson["attempts"];
  readonly version?: string;
  /** The step that a form in steps showed. */
  readonly step?: string;
  readonly record: Data;
  readonly stored: Data;
}

/** Storage and cookies may be full or forbidden, and then even naming them throws. */
export function attempt<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

export function keyOf(id: string): string {
  return PREFIX + id;
}

/** Every draft that this release can read, the newest first. */
export function allDrafts(): Draft[] {
  const keys = attempt(() => Object.keys(localStorage)) ?? [];
  return keys
    .flatMap((key): Draft[] => {
      const draft = key.startsWith(PREFIX) && attempt(() => JSON.parse(localStorage.getItem(key) ?? ""));
      return draft?.format === FORMAT && key === keyOf(draft.id) && draft.owner ? [draft] : [];
    })
    .sort((a, b) => b.writtenAt - a.writtenAt);
}

export function write(draft: Draft): boolean {
  return !!attempt(() => {
    localStorage.setItem(keyOf(draft.id), JSON.stringify(draft));
    return true;
  });
}

export function remove(id: string): void {
  attempt(() => localStorage.removeItem(keyOf(id)));
}

/**
 * Removes a draft that another page wrote. Emptying it first tells that page, if it is still open, to write it again.
 */
export function takeOver(id: string): void {
  attempt(() => localStorage.setItem(keyOf(id), ""));
  remove(id);
}

function tokenOf({ id, writtenAt }: Draft): string {
  return `${id}-${writtenAt}`;
}

function setCookie(name: string, value: string, seconds: number): void {
  // biome-ignore lint/suspicious/noDocumentCookie: the cookie must be there for the request that is about to leave
  attempt(() => (document.cookie = `${name}=${value}; path=/; max-age=${seconds}; samesite=lax`));
}

/** Asks `formSaved` for a receipt: a cookie that names this draft, if this submission is saved. */
export function askForReceipt(submission: string, draft: Draft): void {
  setCookie(`knockform_sent_${submission}`, tokenOf(draft), 60);
}

/** Removes the drafts that have expired or been saved. */
export function sweep(): void {
  const names = attempt(() => document.cookie.split("; ").map((cookie) => cookie.split("=")[0] as string)) ?? [];
  const receipts = names.filter((name) => name.startsWith(SAVED));
  for (const draft of allDrafts()) {
    if (draft.expiresAt <= Date.now() || receipts.includes(SAVED + tokenOf(draft))) remove(draft.id);
  }
  for (const name of receipts) setCookie(name, "", 0);
}
