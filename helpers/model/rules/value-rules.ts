import { Problem } from "../problem.js";
import { type Field, toArray } from "../shape.js";
import { CANONICAL, format as formatValue } from "../types/cast.js";
import { isBlank } from "../types/typed-text.js";
import { isListed } from "./conditions.js";
import type { BuiltInRule } from "./rule.js";

// What <input type="email"> takes, with letters of any script, a dot in the domain and SMTP's longest length.
const EMAIL = /^(?=.{3,254}$)[\p{L}\p{M}\p{N}.!#$%&'*+/=?^_`{|}~-]+@[\p{L}\p{M}\p{N}-]+(\.[\p{L}\p{M}\p{N}-]+)+$/u;

function unless(passes: boolean, code: string): Problem | undefined {
  return passes ? undefined : new Problem(code);
}

export const presence: BuiltInRule = (value) => unless(!isBlank(value), "blank");

export const absence: BuiltInRule = (value) => unless(isBlank(value), "present");

export const acceptance: BuiltInRule = (value, { options, raw, member }) => {
  // An unticked box leaves a stored null as it is, yet it is still a refusal.
  if (value == null && raw !== "0" && options.allowNil !== false) return undefined;
  return unless(isListed(member as Field, value, options.accept ?? ["1", true]), "accepted");
};

export const length: BuiltInRule = (value, { options }) => {
  const several = Array.isArray(value);
  const size = several ? value.length : [...String(value ?? "")].length;
  const limits = [
    ["is", size !== options.is, "wrongLength", several ? "wrong_count" : "wrong_length"],
    ["minimum", size < (options.minimum as number), "tooShort", several ? "too_few" : "too_short"],
    ["maximum", size > (options.maximum as number), "tooLong", several ? "too_many" : "too_long"],
  ] as const;
  return limits
    .filter(([limit, broken]) => broken && options[limit] !== undefined)
    .map(([limit, , message, code]) =>
      Object.assign(new Problem(code, { count: options[limit] }), { message: options[message] }),
    );
};

/** A pattern travels as its source and flags. `search` ignores the `lastIndex` that a global pattern keeps. */
export const format: BuiltInRule = (value, { options }) => {
  const finds = (pattern: unknown): boolean => {
    const { source, flags } = pattern as RegExp;
    return String(value ?? "").search(pattern instanceof RegExp ? pattern : new RegExp(source, flags)) >= 0;
  };
  return unless((!options.with || finds(options.with)) && !(options.without && finds(options.without)), "invalid");
};

function elements(field: Field, value: unknown): readonly unknown[] {
  return field.list ? toArray(value) : [value];
}

export const inclusion: BuiltInRule = (value, { options, member }) =>
  unless(
    elements(member as Field, value).every((each) => isListed(member as Field, each, options.in)),
    "inclusion",
  );

export const exclusion: BuiltInRule = (value, { options, member }) =>
  unless(!elements(member as Field, value).some((each) => isListed(member as Field, each, options.in)), "exclusion");

/** Enforces a field's `options`. What is stored stays valid after it is no longer offered. */
export const offered: BuiltInRule = (value, input) => {
  const spell = (each: unknown): string => formatValue(input.member as Field, each, CANONICAL);
  const stored = toArray(input.stored).map(spell);
  const allowed = (text: string): boolean => text === "" || !!input.offered?.has(text) || stored.includes(text);
  return unless(toArray(value).map(spell).every(allowed), "inclusion");
};

export const email: BuiltInRule = (value) => unless(isBlank(value) || EMAIL.test(value as string), "not_an_email");

export const url: BuiltInRule = (value, { options }) => {
  if (isBlank(value)) return undefined;
  const scheme = /^([a-z][a-z\d+.-]*):\/\/[^\s/]\S*$/i.exec(value as string)?.[1]?.toLowerCase();
  const schemes = (options.schemes ?? ["http", "https"]) as unknown[];
  return unless(schemes.includes(scheme) && URL.canParse(value as string), "not_a_url");
};
