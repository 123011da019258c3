import { pathIn } from "./outline.js";
import { isShown, messagesIn, textOf } from "./reading.js";
import type { Region } from "./region.js";

const ENTRIES = "[data-summary] li";

export function summaryIn(region: Region): string[] {
  return region
    .all(ENTRIES)
    .filter(isShown)
    .map((entry) => textOf(entry));
}

export function errorsIn(region: Region): Record<string, string> {
  const errors = new Map<string, string>();
  const uncontrolled: string[] = [];
  const described = new Set(
    region.all("[aria-invalid]").flatMap((each) => each.getAttribute("aria-describedby")?.split(" ")),
  );
  for (const element of region.all("[data-error]").filter(isShown)) {
    const text = messagesIn(element);
    const path = pathIn(region.outline.rowOf.get(element), element.dataset.error as string);
    if (text) errors.set(region.row ? path.slice(region.row.path.length + 1) : path, text);
    if (text && !described.has(element.id)) uncontrolled.push(...text.split(", "));
  }
  // An entry has a link if a control shows its message. The others may be nowhere else in the page.
  const rest = region
    .all(ENTRIES)
    .filter((entry) => isShown(entry) && !entry.querySelector("a, button"))
    .map((entry) => textOf(entry))
    .filter((sentence) => !uncontrolled.some((message) => sentence.endsWith(message)));
  if (rest.length) errors.set("base", [errors.get("base") ?? [], rest].flat().join(", "));
  return Object.fromEntries(errors);
}
