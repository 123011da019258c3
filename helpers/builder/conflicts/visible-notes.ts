import { allTags, attributesOf, VOID } from "../tags-in.js";

function conceals(name: string, attributes: ReadonlyMap<string, string>): boolean {
  if (VOID.test(name)) return false;
  if (name === "template" || attributes.has("hidden") || attributes.has("popover")) return true;
  if ((name === "details" || name === "dialog") && !attributes.has("open")) return true;
  // These are the classes by which the shipped themes' frameworks hide an element.
  const classes = /(^|\s)(hidden|invisible|d-none|collapse|modal|tab-pane)(\s|$)/;
  const styles = /display\s*:\s*none|visibility\s*:\s*hidden/i;
  return classes.test(attributes.get("class") ?? "") || styles.test(attributes.get("style") ?? "");
}

/** The paths of the notes from `storedNote` that the template has printed, and not inside something hidden or closed. */
export function visibleNotes(markup: string): Set<string> {
  const paths = new Set<string>();
  let concealer = "";
  let depth = 0;
  for (const tag of allTags(markup)) {
    const { name } = tag;
    if (depth) depth += name === concealer ? 1 : name === `/${concealer}` ? -1 : 0;
    else if (!name.startsWith("/")) {
      const attributes = attributesOf(tag);
      const path = attributes.get("data-stored");
      if (conceals(name, attributes)) [concealer, depth] = [name, 1];
      else if (path) paths.add(path);
    }
  }
  return paths;
}
