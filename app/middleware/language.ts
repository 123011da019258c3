import type { Request, RequestHandler } from "express";
import { addTranslations } from "knockform";
import { de } from "../locales/de.js";
import { en } from "../locales/en.js";
import { es } from "../locales/es.js";
import { fr } from "../locales/fr.js";
import { COOKIE, cookieAmong } from "./cookies.js";

const catalogues = { en, de, fr, es };
const languages = Object.keys(catalogues) as Language[];
const YEAR_MS = 365 * 24 * 60 * 60 * 1000;

type Language = keyof typeof catalogues;

addTranslations(catalogues);

const known = (tag: unknown): Language | undefined => languages.find((language) => language === tag);

/** The language in the address, else the one chosen earlier, else the browser's. */
export function languageOf(req: Request): Language {
  return (
    known(req.query.locale) ?? cookieAmong(req, "locale", languages) ?? known(req.acceptsLanguages(languages)) ?? "en"
  );
}

/** Remembers a choice of language, and gives the views their words. */
export const useLanguage: RequestHandler = (req, res, next) => {
  const locale = languageOf(req);
  const { app, activerecord } = catalogues[locale];
  if (known(req.query.locale)) res.cookie("locale", locale, { ...COOKIE, maxAge: YEAR_MS });
  Object.assign(res.locals, {
    locale,
    languages,
    words: app,
    models: activerecord.models,
    labels: activerecord.attributes,
  });
  res.vary("Accept-Language").vary("Cookie");
  next();
};
