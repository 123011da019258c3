const UNREAD = /^(?:head|script|style|template|select|textarea|datalist)$/;
const INLINE = /^(?:a|abbr|b|bdi|cite|code|data|del|em|i|ins|kbd|mark|q|s|small|span|strong|sub|sup|time|u)$/;

export function squish(text: string): string {
  return text.replace(/\s+/g, " ").trim();
}

/** Stylesheets are not loaded, so only what the markup or a binding hides counts. */
function hidesItself(element: Element): boolean {
  return (
    element.hasAttribute("hidden") ||
    /(?:^|;)\s*display:\s*none/.test(element.getAttribute("style") ?? "") ||
    (element.localName === "dialog" && !element.hasAttribute("open"))
  );
}

export function isShown(element: Element | null): boolean {
  return !element || (!hidesItself(element) && isShown(element.parentElement));
}

function rawText(node: Node, skips: (element: Element) => boolean): string {
  if (node.nodeType === node.TEXT_NODE) return node.nodeValue as string;
  const element = node as Element;
  if (node.nodeType !== node.ELEMENT_NODE || UNREAD.test(element.localName) || skips(element)) return "";
  const text = [...node.childNodes].map((child) => rawText(child, skips)).join("");
  return INLINE.test(element.localName) ? text : ` ${text} `;
}

export function textOf(...nodes: Node[]): string {
  return squish(nodes.map((node) => rawText(node, hidesItself)).join(""));
}

/** A field's messages, without a theme's "Error:" before them. */
export function messagesIn(element: Element): string {
  return squish(rawText(element, (inner) => hidesItself(inner) || inner.hasAttribute("data-error-prefix")));
}

/** The words by which a label, link or button is known, without icons, a theme's mark and a closing `*` or `:`. */
export function captionOf(element: Element): string {
  const skips = (inner: Element): boolean =>
    inner !== element && (hidesItself(inner) || inner.ariaHidden === "true" || inner.hasAttribute("data-mark"));
  return bare(rawText(element, skips));
}

export function bare(name: string): string {
  return squish(name).replace(/(?<=[^\s*:])[\s*:]+$/, "");
}

/** The names that an element's own attributes give it. */
export function ariaNames(element: Element): string[] {
  const ids = element.getAttribute("aria-labelledby")?.split(/\s+/) ?? [];
  const labels = ids.flatMap((id) => element.ownerDocument.getElementById(id) ?? []);
  return [labels.map(captionOf).join(" "), bare(element.getAttribute("aria-label") ?? "")];
}

export function listed(names: Iterable<string>): string {
  return [...new Set(names)].map((name) => JSON.stringify(name)).join(", ") || "none";
}
