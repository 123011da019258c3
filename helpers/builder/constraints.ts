import { type Data, type Field, type Rule, toArray } from "../model/shape.js";

/** A rule that depends on other fields is left to the script and the server. */
function always({ options }: Rule, persisted: boolean): boolean {
  return !options.if && !options.unless && (!options.on || (options.on === "update") === persisted);
}

/** The attribute is anchored at both ends, has no flags, and is compiled with the strict `v` syntax. */
function patternOf({ source, flags }: RegExp): string | undefined {
  const simple = /^\^[^|]*\$$/.test(source) && !source.endsWith("\\$");
  const pattern = simple ? source.slice(1, -1) : `[\\s\\S]*(?:${source})[\\s\\S]*`;
  try {
    return /[ims]/.test(flags) ? undefined : new RegExp(pattern, "v") && pattern;
  } catch {
    return undefined;
  }
}

const TEXTUAL = ["text", "textarea", "password", "email", "url", "tel", "search"];
const NUMERIC = ["number", "range"];

function fromRule({ name, options }: Rule, field: Field, control: string): Data {
  const textual = TEXTUAL.includes(control) && !field.list;
  const whole = field.type === "integer";
  if (name === "presence" || name === "acceptance") {
    const optional = options.allowBlank || options.allowNil || (control === "checkbox" && field.list);
    return { required: !optional && control !== "range" && control !== "color" };
  }
  if (name === "length" && textual) {
    // There is no `maxlength`, which counts an emoji as two or more and cuts text without a word, even under `novalidate`.
    return { minlength: options.is ?? options.minimum };
  }
  if (name === "format" && textual && control !== "textarea" && options.with) {
    return { pattern: patternOf(options.with as RegExp) };
  }
  if (name === "numericality" && NUMERIC.includes(control)) {
    const next = (limit: unknown, step: number): unknown =>
      whole && Number.isInteger(limit) ? Number(limit) + step : limit;
    return {
      min: options.greaterThanOrEqualTo ?? next(options.greaterThan, 1),
      max: options.lessThanOrEqualTo ?? next(options.lessThan, -1),
    };
  }
  return name === "accept" ? { accept: toArray(options.in).join(",") } : {};
}

/** A field's rules as HTML attributes. `control` is the input's type, or the element's name. */
export function constraints(field: Field, control: string, persisted: boolean): Data {
  if (control === "hidden") return {};
  const rules = [...field.rules, ...(field.type === "file" ? (field.each ?? []) : [])];
  const attributes: Data = Object.assign(
    {},
    ...rules.filter((rule) => always(rule, persisted)).map((rule) => fromRule(rule, field, control)),
  );
  if (NUMERIC.includes(control) && (field.type === "float" || field.type === "decimal")) {
    attributes.step = field.scale === undefined ? "any" : (10 ** -field.scale).toFixed(field.scale);
  }
  return attributes;
}

/** Whether a field's rules refuse a blank. It is undefined if only a rule with a condition does. */
export function isRequired(field: Field, persisted: boolean): boolean | undefined {
  const requiring = field.rules.filter((rule) => fromRule(rule, field, "text").required);
  if (requiring.some((rule) => always(rule, persisted))) return true;
  return requiring.some(({ options }) => options.if || options.unless) ? undefined : false;
}
