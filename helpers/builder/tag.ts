import { memo } from "../model/memo.js";
import type { Data } from "../model/shape.js";
import { UsageError } from "../model/usage-error.js";
import { escapeText } from "./html.js";

/** HTML attributes. `data` and `aria` take objects, `class` a list or `{ name: condition }`, and `bind` is `data-bind`. */
export type Attributes = Readonly<Data>;

const BOOLEAN = new Set(
  "autofocus checked disabled formnovalidate hidden inert multiple novalidate open readonly required selected".split(
    " ",
  ),
);

const attributeName = memo((key) => {
  if (/^[^\s"'<>/=\0]+$/.test(key)) return key.toLowerCase();
  throw new UsageError(`"${key}" cannot be the name of an HTML attribute.`);
});

function put(flat: Data, key: string, value: unknown): void {
  if (value === undefined) return;
  const name = attributeName(key);
  if (typeof value === "function" || value instanceof Promise) {
    throw new UsageError(`The attribute "${key}" must be a value, not a function or a promise.`);
  }
  if (name !== "data-bind" && (name !== "bind" || value === false)) flat[name] = value;
  else if (value && value !== true) flat["data-bind"] = flat["data-bind"] ? `${flat["data-bind"]}, ${value}` : value;
}

/** Expands `data` and `aria`, and puts names in lower case, so that later layers can replace earlier ones. */
export function flatten(attributes: Attributes | undefined): Data {
  const flat: Data = {};
  for (const key in attributes) {
    const value = attributes[key];
    if ((key !== "data" && key !== "aria") || typeof value !== "object") put(flat, key, value);
    else {
      for (const [name, each] of Object.entries(value ?? {})) {
        const dashed = name.replace(/[A-Z]/g, "-$&").replaceAll("_", "-");
        put(flat, `${key}-${dashed}`, key === "data" && each && typeof each === "object" ? JSON.stringify(each) : each);
      }
    }
  }
  return flat;
}

function tokensIn(list: unknown): string {
  if (!list) return "";
  if (typeof list !== "object") return String(list);
  const listed = Array.isArray(list) ? list.map(tokensIn) : Object.entries(list).map(([token, on]) => on && token);
  return listed.filter(Boolean).join(" ");
}

/** Two lists of space-separated tokens, such as class names or ids, as one. Undefined if both are empty. */
export function tokens(first: unknown, second: unknown): string | undefined {
  const a = tokensIn(first);
  const b = tokensIn(second);
  return a && b ? `${a} ${b}` : a || b || undefined;
}

/** The classes of an error state that an element does not have anyway. The browser takes these off when it is valid. */
export function addedTo(usual: unknown, invalid: string | undefined): string | undefined {
  if (!invalid) return invalid;
  const usualText = tokensIn(usual);
  if (typeof invalid === "string" && !/\s/.test(invalid) && !usualText.includes(invalid)) return invalid;
  const kept = usualText.split(/\s+/);
  return tokensIn(invalid)
    .split(/\s+/)
    .filter((name) => !kept.includes(name))
    .join(" ");
}

/** The caller's attributes, with a theme's class in front of their own. */
export function withClass(themed: string | undefined, attributes?: Attributes): Data {
  const flat = flatten(attributes);
  flat.class = tokens(themed, flat.class);
  return flat;
}

function attributeText(key: string, value: unknown): string {
  if (value instanceof RegExp) return value.source;
  return key === "class" || Array.isArray(value) ? tokensIn(value) : String(value);
}

/** What precedes an attribute's value, or all of a boolean attribute. It is joined once, and not in every tag. */
const attributeStart = memo((key) => [" ", key, '="', BOOLEAN.has(key) ? `${key}"` : ""].join(""));

/** A caller's attributes must have been through `flatten`, which checks their names. */
export function startTag(name: string, attributes: Attributes): string {
  let markup = `<${name}`;
  for (const key in attributes) {
    const value = attributes[key];
    if (value == null || key === "bind") continue;
    if (BOOLEAN.has(key)) markup += value || value === "" ? attributeStart(key) : "";
    else
      markup += `${attributeStart(key)}${escapeText(typeof value === "string" ? value : attributeText(key, value))}"`;
  }
  return `${markup}>`;
}

export function tag(name: string, attributes: Attributes, markup: string): string {
  return `${startTag(name, attributes)}${markup}</${name}>`;
}

export function hiddenInput(name: string, value: string): string {
  return `<input type="hidden" name="${escapeText(name)}" value="${escapeText(value)}">`;
}

/** The hidden input before a control that may post nothing. It is disabled with it, so that disabled means unchanged. */
export function hiddenTwin({ name, disabled, form }: Attributes, value: unknown): string {
  return startTag("input", { type: "hidden", name, value, disabled, form, autocomplete: "off" });
}
