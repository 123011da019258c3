/** What a submission is called in a store. */
import type { Envelope } from "../../input/envelope.js";
import { PAGE_TOKEN, SCRIPT_TOKEN } from "../../wire/submission.js";
import type { FormState } from "../form-state.js";
import { digest } from "./digest.js";

/** How many digits of a submission's name stand for its token, where the token alone finds its receipt. */
export const TOKEN_DIGITS = 32;

/** Whether the token alone names the submission, so that other content under it finds the same receipt. */
function isNamedByToken({ envelope, givenId, sender }: FormState): boolean {
  const token = envelope?.submission ?? "";
  if (givenId !== undefined) return token.startsWith(SCRIPT_TOKEN) || token.startsWith(PAGE_TOKEN);
  // The script keeps its token until a create is confirmed, and only a route that knows the sender can confirm one.
  return token.startsWith(SCRIPT_TOKEN) && !!sender;
}

export async function submissionName(form: FormState, { submission, version, posted }: Envelope): Promise<string> {
  const owner = [submission, form.model.name, form.givenId];
  if (!isNamedByToken(form)) return digest([...owner, version, posted]);
  const [token, content] = [await digest(owner), await digest([version, posted], true)];
  return token.slice(0, TOKEN_DIGITS) + content.slice(TOKEN_DIGITS);
}

/** What the receipt is kept under, for a form that posted a `_submission`. */
export async function receiptKey(form: FormState): Promise<string> {
  const name = (await form.submission()) as string;
  return isNamedByToken(form) ? name.slice(0, TOKEN_DIGITS) : name;
}
