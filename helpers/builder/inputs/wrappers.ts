import { UsageError, unknownName } from "../../model/usage-error.js";
import * as checks from "../option-checks.js";
import type { Attributes } from "../tag.js";
import type { Theme } from "../themes.js";

/** `choice` is the control followed by its label, in the theme's box for a checkbox. */
const PARTS = ["label", "control", "choice", "hint", "error"] as const;

export type Part = (typeof PARTS)[number];

/** An element around some parts of a field. One that would be empty is left out. */
export interface WrapperElement {
  /** The default is `div`. */
  readonly tag?: string;
  readonly class?: string;
  /** Classes that it has while the field is invalid. */
  readonly invalidClass?: string;
  readonly html?: Attributes;
  /** This element names the hint and error in `aria-describedby`, in place of the controls inside it. */
  readonly described?: boolean;
  readonly parts: readonly (Part | WrapperElement)[];
}

/**
 * The markup around a control. Its classes are the theme's `wrapper` and `invalidWrapper` unless it has its own.
 * @example
 * const hintFirst: Wrapper = { parts: ["label", "hint", "error", { class: "box", parts: ["control"] }] };
 */
export interface Wrapper extends WrapperElement {
  /** What differs from the theme inside this wrapper. */
  readonly theme?: Partial<Omit<Theme, "wrappers">>;
}

/** Every part and element of a wrapper, in page order. */
export function contentsOf(element: WrapperElement, into: (Part | WrapperElement)[] = []): (Part | WrapperElement)[] {
  into.push(element);
  for (const each of element.parts) {
    if (typeof each === "string") into.push(each);
    else contentsOf(each, into);
  }
  return into;
}

function checkElement(owner: string, element: WrapperElement, more?: checks.OptionChecks): void {
  if (!Array.isArray(element?.parts)) {
    throw new UsageError(`${owner} needs parts in each element, as in { parts: ["label", "control"] }.`);
  }
  const own = {
    tag: checks.tagName,
    class: checks.value,
    invalidClass: checks.wording,
    html: checks.object,
    described: checks.flag,
  };
  checks.assertOptions(owner, element, { ...own, parts: checks.anything, ...more });
  for (const each of element.parts) {
    if (typeof each !== "string") checkElement(owner, each);
    else if (!PARTS.some((part) => part === each)) throw unknownName(owner, "part", each, PARTS);
  }
}

export function checkWrapper(owner: string, wrapper: Wrapper): void {
  checkElement(owner, wrapper, { theme: checks.object });
  const parts = contentsOf(wrapper)
    .filter((each) => typeof each === "string")
    .flatMap((part) => (part === "choice" ? ["control", "label"] : [part]));
  const twice = parts.find((part, at) => parts.indexOf(part) < at);
  if (twice) throw new UsageError(`${owner} has the ${twice} twice.`);
  if (!parts.includes("control")) throw new UsageError(`${owner} needs "control" or "choice" among its parts.`);
}
