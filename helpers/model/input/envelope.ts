import { canonicalLocale } from "../language-tags.js";
import { readRowIntent } from "../row-edits.js";
import { readRefresh } from "../wire/choices.js";
import { ACTIVE } from "../wire/conditions.js";
import { AFTER_CONFLICT, ENDS_EARLY, RETYPE, readMove, STEP } from "../wire/steps.js";
import type { Limits } from "./limits.js";
import type { Params } from "./params.js";
import { malformed, quote } from "./request-error.js";
import { checkJsonSize } from "./tally.js";
import { toParams } from "./to-params.js";

/** A request's own fields, and the model's part of it. */
export interface Envelope {
  /** `save`, `check`, a row edit, a change of step or a refresh of choices. */
  readonly intent: string;
  readonly version?: string;
  readonly submission?: string;
  /** Tells apart what the script sent under one token. */
  readonly attempt?: string;
  /** The identity that the script gave each new or renamed row, by path. */
  readonly identities?: ReadonlyMap<string, string>;
  /** The versions that the stored rows had when the visitor saw them. */
  readonly versions?: ReadonlyMap<string, string>;
  /** The language that the page was in, which is the one its numbers and dates were typed in. */
  readonly locale?: string;
  /** What a check asks for in place of errors, by the name of each question. */
  readonly questions?: ReadonlyMap<string, string>;
  /** The step that the page showed. */
  readonly step?: string;
  /** That page offered its submit because the later steps were skipped. */
  readonly endsEarly?: boolean;
  /** That page, or one of its earlier steps, answered a conflict. */
  readonly afterConflict?: boolean;
  /** The paths of the passwords that the last step asks for again. */
  readonly retype?: ReadonlySet<string>;
  /** The paths of the members with a `when` that the page showed with input. */
  readonly active?: ReadonlySet<string>;
  readonly posted: Params;
  /** What `controlHidden` posted. */
  readonly controls?: Params;
  /** The application's own fields beside the model, such as the button that was pressed. */
  readonly beside: Params;
}

/** A repeated name's last value, as Rack has it. Other parsers give all of them. */
export function lastText(value: unknown): string | undefined {
  const last: unknown = Array.isArray(value) ? value.at(-1) : value;
  return last == null || last === "" || typeof last === "object" ? undefined : String(last);
}

/** One of our own fields that holds a JSON object of texts. */
function textsIn(body: Params, name: string, limits: Limits): Map<string, string> | undefined {
  const text = lastText(body.get(name));
  if (text === undefined) return undefined;
  checkJsonSize(text, limits);
  try {
    const entries = Object.entries<string>(JSON.parse(text));
    if (text.startsWith("{") && entries.every(([, value]) => typeof value === "string")) return new Map(entries);
  } catch {}
  throw malformed(`${name} must be a JSON object of texts`);
}

export function openEnvelope(params: Params, model: string, limits: Limits): Envelope {
  const sent = params.get("_intent");
  if ([sent].flat().some((each) => each && typeof each === "object")) throw malformed("_intent must be text");
  const intent = lastText(sent) ?? "save";
  if (intent !== "check" && intent !== "save" && !readRowIntent(intent) && !readMove(intent) && !readRefresh(intent)) {
    throw malformed(`${quote(intent)} is not a known _intent`);
  }
  // A check carries the form under `_check`, where a handler that knows nothing of checks finds no model to save.
  const body = intent === "check" && params.has("_check") ? toParams(params.get("_check"), limits) : params;
  const submission = lastText(body.get("_submission"));
  const posted = body.get(model);
  if (!(posted instanceof Map)) {
    throw malformed(`it has no "${model}". Name fields like ${model}[title], or send { "${model}": { … } }`);
  }
  const locale = lastText(posted.get("_locale"));
  const controls = posted.get("_controls");
  // An application may post a field of its own under this name.
  const asks = intent === "check" && lastText(params.get("_ask"))?.startsWith("{");
  return {
    intent,
    version: lastText(body.get("_version")),
    submission,
    attempt: lastText(body.get("_attempt"))?.slice(0, 64),
    identities: textsIn(body, "_identities", limits),
    versions: textsIn(body, "_versions", limits),
    locale: locale && locale.length < 36 ? canonicalLocale(locale) : undefined,
    questions: asks ? textsIn(params, "_ask", limits) : undefined,
    step: lastText(body.get(STEP)),
    endsEarly: body.has(ENDS_EARLY),
    afterConflict: body.has(AFTER_CONFLICT),
    retype: body.has(RETYPE) ? new Set(lastText(body.get(RETYPE))?.split(" ", limits.rows)) : undefined,
    active: body.has(ACTIVE) ? new Set(lastText(body.get(ACTIVE))?.split(" ", limits.fields)) : undefined,
    posted,
    controls: controls instanceof Map ? controls : undefined,
    beside: new Map([...body].filter(([name]) => name !== model && !name.startsWith("_"))),
  };
}
