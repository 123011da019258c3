import type { Response } from "express";
import { type ButtonToOptions, buttonTo } from "../../builder/button-to.js";
import type { FormForOptions } from "../../builder/form-for.js";
import { type Content, html, raw, type SafeHtml } from "../../builder/html.js";
import { checkOptions } from "../../model/usage-error.js";
import { AssetTags, type ScriptOptions } from "./asset-tags.js";
import { PageForms } from "./page-forms.js";

/** What one response has rendered so far, and the helpers that its templates get. */
export class Page {
  readonly forms: PageForms;
  readonly tags: AssetTags;

  constructor(res: Response) {
    this.forms = new PageForms(res);
    this.tags = new AssetTags(res);
  }

  readonly formFor = (subject: unknown, ...rest: unknown[]): SafeHtml => {
    const options: FormForOptions = (rest.length > 1 && rest[0]) || {};
    const extras: string[] = [];
    const form = this.forms.render(subject, options, rest.at(-1), extras);
    return extras.length ? raw(form + this.tags.want(extras)) : form;
  };

  readonly buttonTo = (label: Content, url: string, options: ButtonToOptions = {}): SafeHtml =>
    buttonTo(label, url, { ...options, csrfToken: options.csrfToken ?? this.forms.csrfToken(url) });

  readonly formScripts = (options?: ScriptOptions): SafeHtml => raw(this.tags.scripts(options));

  readonly formStyles = (options: Pick<ScriptOptions, "nonce"> = {}): SafeHtml => {
    checkOptions("formStyles", options, ["nonce"]);
    return raw(this.tags.tag("knockform.css", options.nonce));
  };
}

const pages = new WeakMap<Response, Page>();

export function pageOf(res: Response): Page {
  const page = pages.get(res) ?? new Page(res);
  pages.set(res, page);
  return page;
}

export function addViewHelpers(res: Response): void {
  const { formFor, buttonTo, formScripts, formStyles } = pageOf(res);
  Object.assign(res.locals, { formFor, buttonTo, formScripts, formStyles, html, raw });
}
