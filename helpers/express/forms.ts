import type { Request, RequestHandler } from "express";
import { themeFor } from "../builder/themes.js";
import { catalogueFor } from "../model/catalogue.js";
import { withLimits } from "../model/input/limits.js";
import { checkOptions, UsageError } from "../model/usage-error.js";
import { assetFor, sendAsset } from "./page/assets.js";
import { addViewHelpers } from "./page/view-helpers.js";
import { sendRefusal } from "./reply/refusal.js";
import { crossSiteError, originsOf } from "./request/cross-site.js";
import { discardBody } from "./request/stream.js";
import { queryOf } from "./request/url.js";
import { addSettings, type FormsOptions } from "./settings.js";
import { checkUploadOptions, startUploads } from "./uploads/options.js";

function checked(options: FormsOptions): FormsOptions {
  if ("originalUrl" in options) throw new UsageError("Call forms: app.use(forms()).");
  const known = ["theme", "builder", "locale", "context", "user", "limits", "trustedOrigins", "csrf", "onError"];
  checkOptions("forms", options, [...known, "uploads"]);
  const { theme, locale, limits, csrf, trustedOrigins } = options;
  themeFor(theme);
  withLimits(limits);
  if (options.uploads) checkUploadOptions(options.uploads);
  if (typeof locale === "string" || Array.isArray(locale)) for (const tag of [locale].flat()) catalogueFor(tag);
  checkFunctions("forms", options, ["context", "user", "onError"]);
  if (csrf && (typeof csrf.token !== "function" || typeof csrf.verify !== "function")) {
    throw new UsageError("The csrf option of forms needs two functions: token(req, res) and verify(req, token).");
  }
  return trustedOrigins ? { ...options, trustedOrigins: originsOf(trustedOrigins) } : options;
}

export function checkFunctions<Options>(owner: string, options: Options, names: (keyof Options & string)[]): void {
  const wrong = names.find((name) => options[name] !== undefined && typeof options[name] !== "function");
  if (wrong) throw new UsageError(`The ${wrong} option of ${owner} must be a function.`);
}

function overrideOf(req: Request): string | undefined {
  if (req.method !== "POST" || !req.url.includes("_method=")) return undefined;
  const method = new URLSearchParams(queryOf(req)).getAll("_method").at(-1)?.toUpperCase();
  return ["PUT", "PATCH", "DELETE"].find((each) => each === method);
}

/**
 * Holds the settings, gives templates their helpers, serves the script and honours `?_method=`. It reads no bodies.
 * @example
 * app.use(forms());
 */
export function forms(options: FormsOptions = {}): RequestHandler {
  const settings = checked(options);
  startUploads(settings.uploads);
  return (req, res, next) => {
    const asset = assetFor(req);
    if (asset) return void sendAsset(res, asset).catch(next);
    addSettings(req, { ...settings, base: req.baseUrl });
    addViewHelpers(res);
    const method = overrideOf(req);
    const refusal = method && crossSiteError(req);
    if (refusal) {
      return void discardBody(req)
        .then(() => sendRefusal(res, refusal))
        .catch(next);
    }
    if (method) req.method = method;
    next();
  };
}
