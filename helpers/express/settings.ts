import type { Request, Response } from "express";
import type { FormForOptions } from "../builder/form-for.js";
import { type Limits, withLimits } from "../model/input/limits.js";
import { canonicalLocale } from "../model/language-tags.js";
import type { Context, Id } from "../model/shape.js";
import { UsageError } from "../model/usage-error.js";
import { chooseLanguage } from "./request/language.js";
import type { UploadOptions } from "./uploads/options.js";

/**
 * What `forms` takes.
 * @example
 * forms({ theme: "bootstrap", locale: ["en", "de"] });
 */
export interface FormsOptions extends Pick<FormForOptions, "theme" | "builder"> {
  /**
   * A language tag, or a list of them for `Accept-Language` to choose from. A function may give either, or anything that
   * a visitor sent: what is no language tag means English.
   */
  readonly locale?: string | readonly string[] | ((req: Request) => unknown);
  /** Reaches rules, defaults and option lists. It is called when a form needs it, so after later middleware too. */
  readonly context?: (req: Request) => Context;
  /** The id of whoever is signed in, so that Back never shows their typing to the next user. The default is `req.user`'s. */
  readonly user?: (req: Request) => Id | null | undefined;
  readonly limits?: Partial<Limits>;
  readonly uploads?: UploadOptions;
  /** Other origins that may post forms here, such as `https://www.example.com`. */
  readonly trustedOrigins?: readonly string[];
  /** A token to require besides the check of origins. */
  readonly csrf?: {
    token(req: Request, res: Response): string;
    verify(req: Request, token: string | undefined): boolean | Promise<boolean>;
  };
  /** Gets the cause of each 5xx that was answered with a form or a message. The default logs it. */
  readonly onError?: (error: unknown, req: Request) => void;
}

/** What holds for one request. */
export interface Settings extends FormsOptions {
  /** The path that `forms` is mounted on. Undefined if it has not run. */
  readonly base?: string;
  /** The language of the page that posted this request's form, once that has been read. */
  readonly pageLocale?: string;
}

const requests = new WeakMap<Request, Settings>();

export function settingsOf(req: Request): Settings {
  return requests.get(req) ?? {};
}

export function addSettings(req: Request, settings: Settings): void {
  const outer = settingsOf(req);
  const limits = { ...outer.limits, ...settings.limits };
  const uploads = { ...outer.uploads, ...settings.uploads };
  requests.set(req, { ...outer, ...settings, limits, uploads });
}

export function localeOf(req: Request): string | undefined {
  const { locale, pageLocale } = settingsOf(req);
  const tag = typeof locale === "function" ? locale(req) : locale;
  if (tag instanceof Promise) throw new UsageError("The locale function of forms() cannot be async.");
  if (Array.isArray(tag)) return chooseLanguage(req, tag, pageLocale);
  return typeof tag === "string" ? canonicalLocale(tag) : undefined;
}

/** The language in which to answer a form that was shown in `pageLocale`. A route's `own` comes first. */
export function replyLocale(req: Request, own: string | undefined, pageLocale?: string): string | undefined {
  if (pageLocale) addSettings(req, { pageLocale });
  return own ?? localeOf(req);
}

/** The request's limits, with a route's own over them. */
export function limitsOf(req: Request, own?: Partial<Limits>): Limits {
  return withLimits(own, withLimits(settingsOf(req).limits));
}

/** The request's context, with what a route adds to it. */
export function contextOf(req: Request, own?: Context): Context | undefined {
  const shared = settingsOf(req).context?.(req);
  if (shared instanceof Promise) {
    shared.catch(() => undefined);
    throw new UsageError("The context function of forms() cannot be async. Load what it needs in a middleware.");
  }
  return shared && own ? { ...shared, ...own } : (own ?? shared);
}

/** A hook that fails must not cost the visitor their reply. */
export function reportError(req: Request, error: unknown): void {
  const { onError = (cause) => console.error(cause) } = settingsOf(req);
  new Promise((resolve) => resolve(onError(error, req))).catch((failure) => console.error(error, failure));
}

/** For the mistake of swapping or leaving out the first argument. */
export function checkArgument(usage: string, given: unknown, method: "accepts" | "render"): void {
  if (typeof (given as Record<string, unknown> | undefined)?.[method] === "function") return;
  throw new UsageError(`The first argument of ${usage} is Express's ${method === "render" ? "res" : "req"}.`);
}
