/** A type and a rule as an application would write them, for the server and for a page. */
import { defineRule, defineType } from "knockform";

/** A value is a number of minutes, and its text is like `1:30`. */
const minutes = {
  parse(text) {
    const [, hours, rest] = /^(\d+)(?::([0-5]\d))?$/.exec(text) ?? [];
    return hours ? hours * 60 + Number(rest ?? 0) : new Error("not_a_time");
  },
  format: (value) => `${Math.floor(value / 60)}:${String(value % 60).padStart(2, "0")}`,
};

const check = (value, { options }) => !options.pattern.test(value ?? "") || "exclusion";

export const duration = defineType("duration", { ...minutes, load: Number });

export const avoids = defineRule("avoids", check, {
  options: { pattern: (value) => value instanceof RegExp || "a RegExp" },
  needs: ["pattern"],
  shorthand: "pattern",
});

/** A page's script that gives the browser both. */
export const GIVE_TO_BROWSER = `
  ko.form.defineType("duration", { ${minutes.parse}, format: ${minutes.format} });
  ko.form.defineRule("avoids", ${check});`;
