import { readdirSync, readFileSync } from "node:fs";
import { defineModel, field, formFor, hasMany, html } from "knockform";
import { describe, expect, it } from "vitest";
import { de } from "../../helpers/model/locales/de.js";
import { en } from "../../helpers/model/locales/en.js";
import { es } from "../../helpers/model/locales/es.js";
import { fr } from "../../helpers/model/locales/fr.js";

/** Each key with its texts: one, or one for each plural form. */
function textsOf(tree, prefix = "") {
  return Object.entries(tree).flatMap(([key, value]) => {
    if (typeof value === "string") return [[prefix + key, { other: value }]];
    return "other" in value ? [[prefix + key, value]] : textsOf(value, `${prefix}${key}.`);
  });
}

// The cause of a malformed request is in English, so only English shows it.
const placeholders = (text) =>
  [
    ...text
      .replace("%{cause}", "")
      .replaceAll("model_lower", "model")
      .matchAll(/%\{\w*\}?/g),
  ]
    .map(String)
    .sort();
const english = new Map(textsOf(en));

describe.each(Object.entries({ de, fr, es }))("the catalogue %s", (_locale, catalogue) => {
  const texts = new Map(textsOf(catalogue));

  it("has every English key and no other", () => {
    expect([...texts.keys()].sort()).toEqual([...english.keys()].sort());
  });

  it("has the English placeholders in every plural form", () => {
    for (const [key, forms] of english) {
      for (const form of new Set([...Object.keys(forms), ...Object.keys(texts.get(key))])) {
        const given = texts.get(key)[form] ?? texts.get(key).other;
        expect(placeholders(given), `${key}.${form}`).toEqual(placeholders(forms[form] ?? forms.other));
      }
    }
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
    const named = (key) =>
      new RegExp(
        `["'\`.]${key
          .split(".")
          .at(-1)
          .replaceAll("_", key.includes("refusals.") ? "_?" : "_")}["'\`]`,
        "i",
      ).test(source);
    expect([...english.keys()].filter((key) => !named(key))).toEqual([]);
  });
});
