import type { Request, Response } from "express";
import { AUDIENCE } from "../../builder/form-end.js";
import { BARE_NAME, type FormForOptions, formFor } from "../../builder/form-for.js";
import type { SafeHtml } from "../../builder/html.js";
import type { PageLimits } from "../../model/description.js";
import { FormState } from "../../model/form/form-state.js";
import { refuseSecondCreate } from "../../model/form/submissions/repeats.js";
import { pluralName } from "../../model/inflect.js";
import { fileLimits } from "../../model/input/limits.js";
import type { Data, Id } from "../../model/shape.js";
import { answerLibrary, isErrorPage } from "../reply/libraries.js";
import { inContext } from "../reply/loaded-form.js";
import { isWrite } from "../request/cross-site.js";
import { localPath, postedUrl, queryOf } from "../request/url.js";
import { limitsOf, localeOf, settingsOf } from "../settings.js";
import { extraUrls } from "./asset-tags.js";
import { keepPrivate, userMark } from "./privacy.js";

const render = formFor as (subject: unknown, options: FormForOptions, block: unknown) => SafeHtml;

/** A search replaces the query, so it must name a language that the query chose, under whatever parameter. */
function hasLanguageInQuery(req: Request): boolean {
  const locale = localeOf(req);
  return (
    !!locale &&
    [...new URLSearchParams(queryOf(req)).values()].some((text) => text.toLowerCase() === locale.toLowerCase())
  );
}

export function recordPath(collection: string, id: Id | null | undefined): string {
  return id == null ? collection : `${collection}/${encodeURIComponent(id)}`;
}

/** Renders the forms of one response with the request's defaults. */
export class PageForms {
  /** Where `resource` serves each model. */
  readonly collections = new Map<string, string>();
  private readonly counts = new Map<string, number>();
  private token: string | undefined;

  constructor(private readonly res: Response) {}

  /** A token is asked for once, and never sent to another site. */
  csrfToken(url = ""): string | undefined {
    const { req } = this.res;
    const host = /^(?:https?:)?\/\/([^/?#]*)/i.exec(url)?.[1];
    if (host && host !== req.get("host") && host !== req.get("x-forwarded-host")) return undefined;
    this.token ??= settingsOf(req).csrf?.token(req, this.res);
    return this.token;
  }

  private collection(name: string): string {
    const base = settingsOf(this.res.req).base ?? "";
    const own = `/${pluralName(name)}`;
    return this.collections.get(name) ?? localPath(base.endsWith(own) ? base : base + own);
  }

  private namespace(name: string): string | undefined {
    const count = (this.counts.get(name) ?? 0) + 1;
    this.counts.set(name, count);
    return count > 1 ? `form${count}` : undefined;
  }

  /** Adds the extras that the form needs to `needed`. */
  render(subject: unknown, given: FormForOptions, block: unknown, needed: string[]): SafeHtml {
    const { req } = this.res;
    const locate = (extras: readonly string[]): ReturnType<typeof extraUrls> => {
      needed.push(...extras);
      return extraUrls(req, extras);
    };
    const form = subject instanceof FormState ? subject : undefined;
    const name = form?.model.name ?? (given.as === false ? BARE_NAME : given.as);
    const isGet = given.method?.toLowerCase() === "get";
    const isShared = !isGet && keepPrivate(this.res);
    if (!isGet && (form?.intent || !isErrorPage(this.res))) answerLibrary(this.res, "form");
    // A search goes back to the page that it is on. Bare names tell of no collection either.
    const staysHere = given.as === false || (isGet && form?.reading.isQuery);
    const here = staysHere ? localPath(req.originalUrl).replace(/\?.*/, "") : undefined;
    if (!name || !subject) return render(subject, given, block);
    // A template that posts to the create route even now has no other.
    if (form?.foundRecord && given.url?.split("?")[0] === postedUrl(req).split("?")[0]) refuseSecondCreate(form);
    const { theme, builder, locale } = settingsOf(req);
    const limits = (): PageLimits => fileLimits(form?.envelope ? form.reading.limits : limitsOf(req));
    const hasLanguage = form && (form.intent || form.locale !== "en");
    const postsLocale = typeof locale === "function" && (!isGet || hasLanguageInQuery(req));
    const options = {
      ...given,
      [AUDIENCE]: { isShared, user: userMark(req), locate, limits, postsLocale },
      theme: given.theme ?? theme,
      builder: given.builder ?? builder,
      locale: given.locale ?? (hasLanguage ? undefined : localeOf(req)),
      namespace: given.namespace ?? this.namespace(name),
      csrfToken: given.csrfToken ?? this.csrfToken(given.url),
      url: given.url ?? here ?? recordPath(this.collection(name), (form ? form.root.id : (subject as Data).id) as Id),
    };
    const shown = form ? inContext(req, form) : subject;
    if (
      !form?.intent ||
      here ||
      given.url !== undefined ||
      !isWrite(req) ||
      this.collections.has(name) ||
      form.foundRecord
    ) {
      return render(shown, options, block);
    }
    const again = render(shown, { ...options, url: postedUrl(req), method: given.method ?? req.method }, block);
    // This request may have gone to one button's own address, which is not the form's.
    return again.markup.includes(' formaction="') ? render(shown, options, block) : again;
  }
}
