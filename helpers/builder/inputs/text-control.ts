import { ruleOf } from "../../model/rules/rule.js";
import type { Data, Field } from "../../model/shape.js";
import { currencySigns } from "../../model/types/decimal-text.js";
import type { FormBuilder } from "../form-builder.js";
import { escapeText, raw } from "../html.js";
import { tag, withClass } from "../tag.js";
import { CACHE, type ControlDefinition } from "./define-control.js";

interface TextControl {
  readonly helper: Exclude<keyof FormBuilder & (`${string}Field` | "textArea"), "inputField">;
  /** The type of the input that the helper renders. */
  readonly type: string;
  /** The theme's key for its class. */
  readonly themed?: "input" | "range" | "color";
  readonly keypad?: "numeric" | "decimal";
}

/** A numeric keypad has no minus sign on some phones, so it is asked for only where none is needed. */
function isUnsigned(field: Field): boolean {
  return field.rules.some((rule) => Number(ruleOf(rule).attributes?.(rule.options, field, "number")?.min) >= 0);
}

/** The definition of a control that is one element with text in it. A currency's sign goes before the element. */
export function textControl({ helper, type, themed = "input", keypad }: TextControl): ControlDefinition<Data> {
  return {
    [CACHE]: { helper, type },
    render(f, { name, field, attributes, theme, locale }) {
      const all = withClass(theme[themed], attributes);
      if (keypad && isUnsigned(field)) all.inputmode ??= keypad;
      const element = f[helper](name, all);
      if (!field.currency) return raw(element.toString());
      const sign = tag("span", withClass(theme.affix), escapeText(currencySigns(locale, field.currency)[1] ?? ""));
      return raw(tag("div", withClass(theme.affixed), sign + element));
    },
  };
}
