import type { Request } from "express";
import type { FormState } from "../../../model/form/form-state.js";
import { RequestError } from "../../../model/input/request-error.js";
import { Tally } from "../../../model/input/tally.js";
import { type Shape, shapesOf } from "../../../model/shape.js";
import { isUpload } from "../../../model/types/files.js";
import { typeOf } from "../../../model/types/type.js";
import { storageError } from "../storage-error.js";
import { withoutBytes } from "./fetch.js";
import { type PostedTokens, takeTokens } from "./posted-tokens.js";
import { RequestFiles } from "./request-files.js";

const byRequest = new WeakMap<Request, RequestFiles>();
/** A request may be read more than once, and its tokens are in it only the first time. */
const refusals = new WeakMap<Request, RequestError>();
const withFiles = new WeakMap<Shape, boolean>();

function hasFileFields(model: Shape): boolean {
  const found = withFiles.get(model) ?? shapesOf(model).some(({ fields }) => fields.some((each) => typeOf(each).file));
  withFiles.set(model, found);
  return found;
}

function uploadsIn(node: unknown): File[] {
  if (node instanceof Map || Array.isArray(node)) return [...node.values()].flatMap(uploadsIn);
  return isUpload(node) ? [node] : [];
}

/** Kept files count towards the limits of the request that uses them. */
function checkLimits({ envelope, reading }: FormState, fields: readonly PostedTokens[]): void {
  const tally = new Tally(reading.limits);
  for (const file of uploadsIn(envelope?.posted)) tally.field(file);
  for (const token of fields.flatMap(({ wanted }) => wanted)) tally.field(withoutBytes(token));
}

async function fillIn(
  req: Request,
  form: FormState,
  kept: RequestFiles,
  fields: readonly PostedTokens[],
): Promise<void> {
  const refuse = (error: unknown): void => {
    refusals.set(req, error instanceof RequestError ? error : storageError(error));
  };
  try {
    checkLimits(form, fields);
  } catch (error) {
    refuse(error);
  }
  for (const { wanted, fill } of fields) {
    const files: File[] = [];
    for (const token of wanted) {
      // A form that is refused, or only asked a question, runs no rules and is not saved, so it needs no bytes.
      const file = refusals.has(req) || form.envelope?.questions ? undefined : await kept.fetch(token).catch(refuse);
      files.push(file ?? kept.unfetched(token));
    }
    fill(files);
  }
}

/**
 * Gives a submitted form the files that were kept for it, and lets its page keep the new ones. The result is the reason
 * why the form must not be saved, if there is one.
 */
export async function restoreKeptFiles(req: Request, form: FormState): Promise<RequestError | undefined> {
  if (!hasFileFields(form.model)) return undefined;
  const kept = byRequest.get(req) ?? new RequestFiles(req);
  byRequest.set(req, kept);
  kept.forms.push(form);
  form.keptFiles = kept;
  const fields = takeTokens(form.envelope?.posted);
  if (fields.length) {
    kept.notePosted(fields.flatMap(({ all }) => all));
    await fillIn(req, form, kept, fields);
    form.readAgainst(form.record);
  }
  return refusals.get(req);
}
