import type { Data } from "./shape.js";

function entriesOf(given: Readonly<Data>, prefix = ""): [string, string][] {
  return Object.entries(given).flatMap(([key, value]): [string, string][] => {
    const name = prefix ? prefix + key.replace(/[A-Z]/g, "-$&").replaceAll("_", "-") : key;
    if (value == null || (value === false && !name.includes("-"))) return [];
    if (typeof value !== "object") return [[name, String(value)]];
    if (prefix) return [[name, JSON.stringify(value)]];
    if (key === "data" || key === "aria") return entriesOf(value as Data, `${key}-`);
    return [[name, (Array.isArray(value) ? value : Object.keys(value).filter((on) => (value as Data)[on])).join(" ")]];
  });
}

/** A helper's HTML attributes as the texts that the browser sets on an element of its own making. */
export function attributeTexts(given: Readonly<Data>): Record<string, string> {
  return Object.fromEntries(entriesOf(given));
}
