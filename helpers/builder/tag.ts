import type { Data } from "../model/shape.js";
import { UsageError } from "../model/usage-error.js";
import { escapeText } from "./html.js";

/** HTML attributes. `data` and `aria` take objects, and `class` may be an array. */
export type Attributes = Readonly<Data>;

const BOOLEAN = new Set(
  "autofocus checked disabled formnovalidate hidden inert multiple novalidate open readonly required selected".split(
    " ",
  ),
);

/** Spells out `data` and `aria`, and puts names in lower case, so that later layers can replace earlier ones. */
export function flatten(attributes: Attributes | undefined): Data {
  const flat: Data = {};
  for (const [key, value] of Object.entries(attributes ?? {})) {
    if (value === undefined) continue;
    if ((key !== "data" && key !== "aria") || typeof value !== "object") flat[key.toLowerCase()] = value;
    else {
      for (const [name, each] of Object.entries(value ?? {})) {
        const dashed = name.replace(/[A-Z]/g, "-$&").replaceAll("_", "-").toLowerCase();
        flat[`${key}-${dashed}`] = key === "data" && each && typeof each === "object" ? JSON.stringify(each) : each;
      }
    }
  }
  return flat;
}

/** Space-separated tokens, such as class names or ids. Undefined if there are none. */
export function tokens(...lists: unknown[]): string | undefined {
  return lists.flat().filter(Boolean).join(" ") || undefined;
}

/** The caller's attributes, with a theme's class in front of their own. */
export function withClass(themed: string | undefined, attributes?: Attributes): Data {
  const flat = flatten(attributes);
  flat.class = tokens(themed, flat.class);
  return flat;
}

export function startTag(name: string, attributes: Attributes): string {
  let markup = `<${name}`;
  for (const key in attributes) {
    const value = attributes[key];
    if (value == null) continue;
    if (!/^[^\s"'<>/=\0]+$/.test(key)) throw new UsageError(`"${key}" cannot be the name of an HTML attribute.`);
    if (BOOLEAN.has(key)) markup += value === false ? "" : ` ${key}="${key}"`;
    else markup += ` ${key}="${escapeText(Array.isArray(value) ? (tokens(value) ?? "") : String(value))}"`;
  }
  return `${markup}>`;
}

export function tag(name: string, attributes: Attributes, markup: string): string {
  return `${startTag(name, attributes)}${markup}</${name}>`;
}

export function hiddenInput(name: string, value: string): string {
  return `<input type="hidden" name="${escapeText(name)}" value="${escapeText(value)}">`;
}
