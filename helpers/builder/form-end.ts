import { CLIENT_CLASSES, type Description, type PageData } from "../model/description.js";
import { pathsAtRisk } from "../model/form/derived/dropped-input.js";
import type { FormState } from "../model/form/form-state.js";
import { defaultedFields } from "../model/form/fresh-defaults.js";
import { recallOf } from "../model/form/submissions/receipt.js";
import { isFromScript } from "../model/form/submissions/repeats.js";
import { rowVersionsOf } from "../model/form/submissions/versions.js";
import { controlName } from "../model/paths.js";
import { type Data, shapesOf } from "../model/shape.js";
import { typeOf } from "../model/types/type.js";
import { withTextsThroughout } from "../model/value-texts.js";
import { ACTIVE } from "../model/wire/conditions.js";
import { PAGE_TOKEN } from "../model/wire/submission.js";
import { zoneHiddens } from "../model/zones.js";
import type { FormForOptions } from "./form-for.js";
import { embeddedJson } from "./html.js";
import type { Rendering } from "./rendering.js";
import { stepsData } from "./steps/finish.js";
import { hiddenInput } from "./tag.js";

/** Under this key of its options, the Express helper tells `formFor` who will get the page, and where its extras are. */
export const AUDIENCE = Symbol("audience");

interface Audience {
  /** A cache may give the page to many visitors, so no token in it could stand for one. */
  readonly isShared?: boolean;
  readonly user?: string;
  /** The next request may not tell the language, as when a link chose it, so even English is posted. */
  readonly postsLocale?: boolean;
  limits?(): PageData["limits"];
  /** Takes the names of the extras that the form needs, and gives their addresses. */
  locate?(extras: readonly string[]): PageData["extras"];
}

function audienceOf(options: FormForOptions): Audience {
  return (options as { [AUDIENCE]?: Audience })[AUDIENCE] ?? {};
}

/** Whether the save may have been stored although the request failed. After a 409 the visitor knows the outcome. */
function isUnconfirmed({ failure }: FormState): boolean {
  return !!failure && failure.status !== 409;
}

function pageToken(form: FormState, options: FormForOptions): string {
  const posted = form.envelope?.submission;
  // The browser may post a change of step again after Back, and the page that answers must not create a second record.
  const goesOn = isUnconfirmed(form) || (form.move && !form.persisted);
  if (goesOn && posted?.startsWith(PAGE_TOKEN)) return posted;
  return audienceOf(options).isShared ? "" : PAGE_TOKEN + crypto.randomUUID();
}

/** The page that answers the script's native submit goes on under the same token, with the same rows. */
function answered(form: FormState): PageData["answered"] {
  const { envelope, earlier, failure } = form;
  if (!envelope?.submission || !isFromScript(form) || failure?.status === 409) return undefined;
  const identities = Object.fromEntries(envelope.identities ?? []);
  return {
    token: envelope.submission,
    identities,
    earlier,
    unconfirmed: isUnconfirmed(form) ? envelope.attempt : undefined,
  };
}

const descriptions = new WeakMap<Description, string>();

/** Whether any field is read differently in another language. */
function dependsOnLocale({ subject }: Rendering): boolean {
  return shapesOf(subject.root.shape).some(({ fields }) => fields.some((field) => typeOf(field).localised !== false));
}

function pageJson(rendering: Rendering, options: FormForOptions): string {
  const { subject, catalogue, theme, root } = rendering;
  const data = subject.data(catalogue, rendering.extras.has("dates"));
  const usual = data.description;
  const description = rendering.isQuery
    ? { ...usual, phrases: { ...usual.phrases, summary: catalogue.phrase(rendering.errors.heading) ?? "" } }
    : usual;
  const { model, remote, viewmodel, csrfToken, warnOnLeave, draft } = options;
  const given: Data = typeof model === "string" ? JSON.parse(model) : model;
  const replacement = model !== undefined && {
    record: subject.form ? withTextsThroughout(subject.root.shape, given, catalogue.locale) : given,
    replaced: true,
  };
  const settings: Partial<PageData> = {
    description: undefined,
    id: root.id,
    user: audienceOf(options).user,
    limits: subject.form && rendering.multipart ? audienceOf(options).limits?.() : undefined,
    extras: audienceOf(options).locate?.([...rendering.extras]),
    receipts: recallOf(subject.form?.store) && true,
    answered: subject.form && answered(subject.form),
    query: (rendering.isQuery && !data.plain) || undefined,
    bare: !root.name || undefined,
    remote,
    viewmodel,
    csrfToken,
    defaulted: subject.form && rendering.extras.has("defaults") ? defaultedFields(subject.form) : undefined,
    steps: stepsData(rendering),
    features: { warnOnLeave, draft },
    classes: Object.fromEntries(CLIENT_CLASSES.map((part) => [part, theme[part]])) as PageData["classes"],
  };
  // `Object.assign` is many times faster than a spread that more properties follow.
  const page = Object.assign(data, replacement, settings);
  const described = descriptions.get(description) ?? embeddedJson(description);
  descriptions.set(description, described);
  return `{"description":${described},${embeddedJson(page).slice(1)}`;
}

/** The hidden inputs that the server reads with a model's form, if that is not sent by GET. */
function savingHiddens(
  rendering: Rendering,
  form: FormState,
  options: FormForOptions,
  computesFromUnposted: boolean,
): string {
  const { catalogue, root } = rendering;
  let markup = hiddenInput("_submission", pageToken(form, options));
  const versions = rowVersionsOf(form.root);
  if (versions?.size) markup += hiddenInput("_versions", JSON.stringify(Object.fromEntries(versions)));
  if (form.version !== undefined) markup += hiddenInput("_version", form.version);
  if (catalogue.locale !== "en" || audienceOf(options).postsLocale || dependsOnLocale(rendering)) {
    markup += hiddenInput(controlName(root, "_locale"), catalogue.locale);
  }
  for (const hidden of zoneHiddens(root, form.root.shape)) markup += hiddenInput(...hidden);
  const atRisk = pathsAtRisk(form, computesFromUnposted);
  return atRisk.length ? markup + hiddenInput(ACTIVE, atRisk.join(" ")) : markup;
}

/** What a form holds besides its block: hidden inputs, row templates and the JSON. */
export function formEnd(
  rendering: Rendering,
  options: FormForOptions,
  writes: boolean,
  computesFromUnposted: boolean,
): string {
  const { subject, root } = rendering;
  let markup = subject.form && writes ? savingHiddens(rendering, subject.form, options, computesFromUnposted) : "";
  if (subject.form && !writes && audienceOf(options).postsLocale)
    markup += hiddenInput(controlName(root, "_locale"), rendering.catalogue.locale);
  for (const [name, value] of rendering.hiddens) markup += hiddenInput(name, value);
  for (const { id, markup: row } of rendering.templates.distinct)
    markup += `<template data-rows="${id}">${row}</template>`;
  return `${rendering.errors.template(root)}<div hidden data-form-state>${markup}<script type="application/json">${pageJson(rendering, options)}</script></div>`;
}
