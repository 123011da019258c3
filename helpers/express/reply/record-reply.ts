import type { Response } from "express";
import { TEXTS_HEADER } from "../../model/description.js";
import { recordJson } from "../../model/form/row-json.js";
import { versionOf } from "../../model/form/submissions/versions.js";
import { canonicalLocale } from "../../model/language-tags.js";
import type { Context, Data, ServerShape } from "../../model/shape.js";
import { hasOwnTypes } from "../../model/value-texts.js";

/** The locale in which the request asks for `_text`, if it does. */
export function textLocaleOf({ req }: Response): string | undefined {
  const asked = req.get(TEXTS_HEADER);
  return asked ? canonicalLocale(asked) : undefined;
}

/** A stored record as every JSON reply has it. */
export function recordReply(
  res: Response,
  model: ServerShape,
  record: object,
  context?: Context,
): { record: Data; version?: string } {
  // A browser's cache must not give a page the reply to a request that asked for no texts.
  if (!res.headersSent && hasOwnTypes(model)) res.vary(TEXTS_HEADER);
  return { record: recordJson(model, record, context, textLocaleOf(res)), version: versionOf(model, record) };
}
