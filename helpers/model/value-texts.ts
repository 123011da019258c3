import { recentLocales } from "./catalogue.js";
import { type Data, type Field, toArray } from "./shape.js";
import { CANONICAL } from "./types/cast.js";
import { builtInTypes } from "./types/define.js";
import { typeOf } from "./types/type.js";

/**
 * Adds `_text` to a row's JSON: the control text of each value of an application's own type, by locale and field.
 * A page that lacks the type cannot work that text out. Only a type that reads the locale has more than `en`.
 */
export function withValueTexts(fields: readonly Field[], json: Data): Data {
  const byLocale: Record<string, Data> = {};
  for (const field of fields) {
    const value = json[field.name];
    const type = typeOf(field);
    if (builtInTypes.has(field.type) || value == null || type.file || !type.format) continue;
    let readsLocale = false;
    for (const locale of [CANONICAL, ...recentLocales]) {
      const input = {
        field,
        get locale(): string {
          readsLocale = true;
          return locale;
        },
      };
      const textOf = (each: unknown): unknown => (each == null ? each : type.format?.(each, input));
      byLocale[locale] = { ...byLocale[locale], [field.name]: field.list ? toArray(value).map(textOf) : textOf(value) };
      if (!readsLocale) break;
    }
  }
  return byLocale[CANONICAL] ? { ...json, _text: byLocale } : json;
}
