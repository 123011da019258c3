import type { Response } from "express";
import { type Content, html, raw } from "../../builder/html.js";
import { directionOf } from "../../model/language-tags.js";
import { settingsOf } from "../settings.js";
import { AssetTags } from "./asset-tags.js";
import { PAGES_CSS } from "./assets.js";

export interface Document {
  readonly locale: string;
  readonly title: string;
  readonly head?: Content;
  readonly main: Content;
  readonly scripts?: Content;
}

/** Sends a whole page that needs no view engine. */
export function sendDocument(res: Response, { locale, title, head, main, scripts }: Document): void {
  const styles = settingsOf(res.req).base === undefined ? "" : new AssetTags(res).tag(PAGES_CSS);
  const page = html`<!doctype html>
<html lang="${locale}" dir="${directionOf(locale)}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
${head}${raw(styles)}
</head>
<body class="kf-page">
<main>${main}</main>
${scripts}
</body>
</html>
`;
  res.type("html").send(String(page));
}
