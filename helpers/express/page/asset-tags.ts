import type { Request, Response } from "express";
import { startTag, tag } from "../../builder/tag.js";
import { BINDING_PHRASES } from "../../model/binding-phrases.js";
import { catalogueFor } from "../../model/catalogue.js";
import { toArray } from "../../model/shape.js";
import { checkOptions, unknownName } from "../../model/usage-error.js";
import { localeOf } from "../settings.js";
import { assetNamed, assetUrl, builtAsset } from "./assets.js";

export interface ScriptOptions {
  readonly extras?: string | readonly string[];
  /** False uses the page's own Knockout. */
  readonly knockout?: boolean;
  readonly nonce?: string;
}

let needs: Map<string, string[]> | undefined;

/** The extras and those that they need, each after its needs. */
function withNeeds(names: readonly string[], into = new Set<string>()): Set<string> {
  for (const name of names) {
    needs ??= new Map(Object.entries(JSON.parse(String(builtAsset("extras.json").bytes))));
    const own = needs.get(name);
    if (!own) throw unknownName("formScripts", "extra", name, [...needs.keys()]);
    withNeeds(own, into).add(name);
  }
  return into;
}

/** Where a form that arrives after its page's scripts finds its extras. Undefined if it needs none. */
export function extraUrls(req: Request, extras: readonly string[]): Record<string, string[]> | undefined {
  const urlsOf = (name: string): string[] =>
    [`${name}.css`, `${name}.js`].filter(assetNamed).map((file) => assetUrl(req, file));
  // A draft is merged as soon as its extra runs, and the others take part in a merge.
  const names = [...withNeeds([...extras].sort((a, b) => Number(a === "drafts") - Number(b === "drafts")))];
  return names.length ? Object.fromEntries(names.map((name) => [name, urlsOf(name)])) : undefined;
}

/** The words of the bindings that stand outside any form. The script has the English ones. */
function bindingPhrases(req: Request): string | null {
  const words = catalogueFor(localeOf(req));
  const phrases = Object.fromEntries(Object.keys(BINDING_PHRASES).map((key) => [key, words.phrase(key)]));
  return words.locale === "en" ? null : JSON.stringify({ locale: words.locale, phrases });
}

/** The script and link tags of one response, each given once. */
export class AssetTags {
  private readonly given = new Set<string>();
  private readonly wanted: string[] = [];
  private hasScript = false;
  private nonce: string | undefined;

  constructor(private readonly res: Response) {}

  tag(name: string, nonce = this.res.locals.cspNonce): string {
    if (this.given.has(name)) return "";
    const url = assetUrl(this.res.req, name);
    this.given.add(name);
    if (name.endsWith(".js"))
      return tag(
        "script",
        { src: url, nonce, "data-phrases": name === "bindings.js" ? bindingPhrases(this.res.req) : null },
        "",
      );
    return startTag("link", { rel: "stylesheet", href: url, nonce });
  }

  scripts(options: ScriptOptions = {}): string {
    checkOptions("formScripts", options, ["extras", "knockout", "nonce"]);
    const extras = [...withNeeds([...toArray(options.extras), ...this.wanted])];
    const core = this.hasScript ? [] : [options.knockout === false ? "knockform-bare.js" : "knockform.js"];
    const styles = extras.map((name) => `${name}.css`).filter(assetNamed);
    this.hasScript = true;
    this.nonce = options.nonce ?? this.nonce;
    return [...styles, ...core, ...extras.map((name) => `${name}.js`)]
      .map((name) => this.tag(name, this.nonce))
      .join("");
  }

  /** Notes the extras that a form needs. If the page has its scripts already, this gives the tags that it lacks. */
  want(extras: readonly string[]): string {
    this.wanted.push(...extras);
    return this.hasScript ? this.scripts() : "";
  }
}
