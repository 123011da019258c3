import { readdirSync, readFileSync } from "node:fs";
import { defineModel, field, formFor, hasMany, html } from "knockform";
import { describe, expect, it } from "vitest";
import { ar } from "../../helpers/model/locales/ar.js";
import { de } from "../../helpers/model/locales/de.js";
import { en } from "../../helpers/model/locales/en.js";
import { es } from "../../helpers/model/locales/es.js";
import { fr } from "../../helpers/model/locales/fr.js";
import { ja } from "../../helpers/model/locales/ja.js";
import { pt } from "../../helpers/model/locales/pt.js";
import { ru } from "../../helpers/model/locales/ru.js";
import { zh } from "../../helpers/model/locales/zh.js";

/** Each key with its texts: one, or one for each plural form. */
function textsOf(tree, prefix = "") {
  return Object.entries(tree).flatMap(([key, value]) => {
    if (typeof value === "string") return [[prefix + key, { other: value }]];
    return "other" in value ? [[prefix + key, value]] : textsOf(value, `${prefix}${key}.`);
  });
}

const placeholders = (text) => [...text.replaceAll("model_lower", "model").matchAll(/%\{\w*\}?/g)].map(String).sort();
const english = new Map(textsOf(en));

describe.each(Object.entries({ de, fr, es, pt, zh, ja, ru, ar }))("the catalogue %s", (locale, catalogue) => {
  const texts = new Map(textsOf(catalogue));

  it("has every English key and no other", () => {
    expect([...texts.keys()].sort()).toEqual([...english.keys()].sort());
  });

  it("has the English placeholders in every plural form", () => {
    for (const [key, forms] of english) {
      for (const form of new Set([...Object.keys(forms), ...Object.keys(texts.get(key))])) {
        const given = texts.get(key)[form] ?? texts.get(key).other;
        // Arabic says one and two with the noun's own form, and no number.
        const implied = locale === "ar" && /^(one|two)$/.test(form) && form in texts.get(key) ? "%{count}" : "";
        expect(placeholders(given + implied), `${key}.${form}`).toEqual(placeholders(forms[form] ?? forms.other));
      }
    }
  });

  it("has each plural form that its language needs, where a text has any", () => {
    const rules = new Intl.PluralRules(locale);
    const needed = [...new Set([1, 2, 3, 5, 11, 21, 100].map((count) => rules.select(count)))];
    const lacking = [...texts].filter(([, forms]) => forms.one && needed.some((form) => !forms[form]));
    expect(lacking).toEqual([]);
  });

  it("leaves no words in English", () => {
    const same = [...english]
      .filter(([key, { other }]) => other === texts.get(key).other)
      .map(([, { other }]) => other);
    expect(same.filter((text) => /\p{L}{3}/u.test(text.replace(/%\{\w+\}/g, "")))).toEqual([]);
  });
});

describe("the built-in languages", () => {
  const Line = defineModel("line", { name: field.string() });
  const Order = defineModel("order", { code: field.string({ length: { maximum: 1 } }), lines: hasMany(Line) });

  it.each([
    ["de-AT", "Code ist zu lang (höchstens 1 Zeichen)", "Line hinzufügen"],
    ["fr", "Code ne doit pas dépasser 1 caractère", "Ajouter\u00a0: line"],
    ["es-MX", "Code no puede tener más de 1 carácter", "Añadir line"],
    ["pt-BR", "Code deve ter no máximo 1 caractere", "Adicionar line"],
    ["zh-CN", "Code：过长（最多1个字符）", "添加Line"],
    ["ja", "Code：1文字以内で入力してください", "Lineを追加"],
    ["ru", "Code: слишком длинное значение (максимум 1 символ)", "Добавить: line"],
    ["ar-EG", "Code: طويل جدًا (الحد الأقصى حرف واحد)", "إضافة Line"],
  ])("word a form in %s, and send it no English message", async (locale, message, button) => {
    const form = await Order.parse("order[code]=abc", { locale });
    const page = String(formFor(form, (f) => html`${f.input("code")} ${f.addItem("lines")}`));
    expect(form.errors.fullMessages()).toEqual([message]);
    expect(page).toContain(button);
    expect(page).not.toContain("is too long");
  });

  it("have no key that the source never names", () => {
    const folder = new URL("../../helpers/", import.meta.url);
    const files = readdirSync(folder, { recursive: true }).filter((name) => /\.(ts|eta)$/.test(name));
    const source = files
      .filter((name) => !/locales|describe\.ts/.test(name))
      .map((name) => readFileSync(new URL(name, folder), "utf8"))
      .join();
    const named = (key) => {
      const name = key.split(".").at(-1);
      // A limit's refusal is named after its option, and some keys are put together, as in `date_${part}`.
      const whole = new RegExp(`["'\`.]${name.replaceAll("_", key.includes("refusals.") ? "_?" : "_")}["'\`]`, "i");
      return whole.test(source) || source.includes(`\`${name.split("_")[0]}_\${`);
    };
    expect([...english.keys()].filter((key) => !named(key))).toEqual([]);
  });
});
