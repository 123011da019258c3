import { compile, EMAIL, NOT_BLANK, TIME } from "../patterns.js";
import { defined, isObject, type JsonSchema, several } from "../schema.js";
import type { Keyword, Keywords } from "./keywords.js";

/** A field's type, and the options that its type's keywords give. */
export interface Scalar {
  readonly type: "string" | "text" | "password" | "integer" | "float" | "decimal" | "boolean" | Temporal | "file";
  readonly options: JsonSchema;
}

type Temporal = "date" | "time" | "datetime";

/** Each format's type, and a value as that type writes it. */
const TEMPORAL = new Map<unknown, [Temporal, string]>([
  ["date", ["date", "2030-12-31"]],
  ["time", ["time", "14:30"]],
  ["date-time", ["datetime", "2030-12-31T14:30:00.000Z"]],
]);

const OCTET = "(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
const HOST_LABEL = "[a-zA-Z\\d](?:[a-zA-Z\\d-]{0,61}[a-zA-Z\\d])?";

const FORMAT_PATTERNS = new Map([
  ["uuid", "^[\\da-fA-F]{8}(?:-[\\da-fA-F]{4}){3}-[\\da-fA-F]{12}$"],
  ["ipv4", `^${OCTET}(?:\\.${OCTET}){3}$`],
  ["hostname", `^(?=.{1,253}\\.?$)${HOST_LABEL}(?:\\.${HOST_LABEL})*\\.?$`],
  ["byte", "^(?:[a-zA-Z\\d+/]{4})*(?:[a-zA-Z\\d+/]{2}==|[a-zA-Z\\d+/]{3}=)?$"],
]);

const LONGEST_LINE = 255;

function tightest(pick: (...limits: number[]) => number, limits: readonly number[]): number | undefined {
  return limits.length ? pick(...limits) : undefined;
}

function rule(options: JsonSchema, skip: object): JsonSchema | undefined {
  const given = defined(options);
  return Object.keys(given).length ? { ...given, ...skip } : undefined;
}

/** `minLength` and `maxLength`, or `minItems` and `maxItems`, as a rule's options. */
export function takeRange(keywords: Keywords, unit: "Length" | "Items", skip: object): JsonSchema | undefined {
  const minimum = tightest(Math.max, keywords.take(`min${unit}`)) || undefined;
  const maximum = tightest(Math.min, keywords.take(`max${unit}`));
  return rule(minimum && minimum === maximum ? { is: minimum } : { minimum, maximum }, skip);
}

function takeNumericality(keywords: Keywords, type: Scalar["type"]): JsonSchema | undefined {
  const int32 = keywords.take("format", (format) => format === "int32").length > 0;
  const whole = keywords.take("format", (format) => format === "int64").length > 0 || int32;
  keywords.take("format", (format: string) => ["float", "double", "decimal"].includes(format));
  const side = (name: string, exclusive: string, pick: typeof Math.max, widest: number, small: number): unknown[] => {
    const limits = keywords.peek<number>(name);
    keywords.drop(limits);
    // OpenAPI 3.0 makes a limit exclusive with a flag beside it.
    const flagged = limits.filter(({ owner }) => owner[exclusive] === true);
    const open = [...keywords.take<number>(exclusive), ...flagged.map(({ value }) => value)];
    const closed = limits.filter((each) => !flagged.includes(each)).map(({ value }) => value);
    // The integer type keeps to the safe range by itself.
    const narrowing = closed.filter((limit) => type !== "integer" || limit / widest < 1);
    return [open.filter(Number.isFinite), int32 ? [...narrowing, small] : narrowing].map((each) =>
      tightest(pick, each),
    );
  };
  const { MIN_SAFE_INTEGER, MAX_SAFE_INTEGER } = Number;
  const [greaterThan, greaterThanOrEqualTo] = side(
    "minimum",
    "exclusiveMinimum",
    Math.max,
    MIN_SAFE_INTEGER,
    -(2 ** 31),
  );
  const [lessThan, lessThanOrEqualTo] = side("maximum", "exclusiveMaximum", Math.min, MAX_SAFE_INTEGER, 2 ** 31 - 1);
  const steps = keywords.take("multipleOf", (step) => step === 1 || step === 2);
  const onlyInteger = ((whole || steps.includes(1)) && type !== "integer") || undefined;
  const even = steps.includes(2) || undefined;
  return rule(
    { greaterThan, greaterThanOrEqualTo, lessThan, lessThanOrEqualTo, onlyInteger, even },
    { allowNil: true },
  );
}

function takeFile(keywords: Keywords): Scalar {
  keywords.take("contentEncoding", (encoding) => encoding === "binary");
  const isMediaType = (branch: unknown): boolean =>
    isObject(branch) && Object.keys(branch).join() === "contentMediaType";
  const unions = keywords.take<JsonSchema[]>("anyOf", (branches) => several(branches).every(isMediaType));
  const types = [...keywords.take("contentMediaType"), ...unions.flat().map((branch) => branch.contentMediaType)];
  const { is, minimum = is, maximum = is } = takeRange(keywords, "Length", {}) ?? {};
  const accept = types.length && !types.includes("application/octet-stream") ? types : undefined;
  return { type: "file", options: { size: rule({ minimum, maximum }, {}), accept } };
}

/** A pattern that refuses a type's own text could never be met, so such a field stays text. */
function takeTemporal(keywords: Keywords): Temporal | undefined {
  if (keywords.take("pattern", (each) => each === TIME).length) return "time";
  const patterns = keywords.peek<string>("pattern").map(({ value }) => compile(value));
  const [format] = keywords.take("format", (each) => {
    const sample = TEMPORAL.get(each)?.[1];
    return sample && (each === "date" || patterns.every((pattern) => pattern?.test(sample)));
  });
  return TEMPORAL.get(format)?.[0];
}

/** A field has one `format` rule, so further patterns are left for the server. */
function takePattern(keywords: Keywords): RegExp | undefined {
  // As zod writes them, a pattern repeats the format beside it.
  const isRepeated = ({ owner }: Keyword): boolean =>
    [owner, ...several(owner.allOf)].some((part) => isObject(part) && part.pattern !== undefined);
  keywords.drop(keywords.peek("format", "contentEncoding").filter(isRepeated));
  const first =
    keywords.peek<string>("format").find(({ value }) => FORMAT_PATTERNS.has(value)) ??
    keywords.peek<string>("pattern").find(({ value }) => compile(value));
  if (!first) return undefined;
  keywords.drop([first]);
  return compile(first.keyword === "format" ? (FORMAT_PATTERNS.get(first.value) as string) : first.value);
}

function takeString(keywords: Keywords, isChoice: boolean): Scalar {
  const takes = (keyword: string, ...values: unknown[]): true | undefined =>
    keywords.take(keyword, (each) => values.includes(each)).length > 0 || undefined;
  if (takes("format", "binary")) return takeFile(keywords);
  const presence = takes("pattern", NOT_BLANK);
  const isSecret = [takes("format", "password"), takes("writeOnly", true)].includes(true);
  const special = isSecret ? "password" : takes("format", "decimal") ? "decimal" : takeTemporal(keywords);
  const email = special ? undefined : [takes("format", "email", "idn-email"), takes("pattern", EMAIL)].find(Boolean);
  const url = special ? undefined : takes("format", "uri", "url", "iri");
  const isLong = takes("format", "textarea");
  const skip = { allowBlank: true };
  const format = rule({ with: takePattern(keywords) }, skip);
  const length = takeRange(keywords, "Length", skip);
  const isProse = (length?.maximum as number) > LONGEST_LINE && !(email || url || format || isChoice);
  const type = special ?? (isLong || isProse ? "text" : "string");
  const numericality = type === "decimal" ? takeNumericality(keywords, type) : undefined;
  const timeZone = type === "datetime" ? keywords.source.timeZone : undefined;
  return { type, options: { presence, length, format, email, url, numericality, timeZone } };
}

/** Takes the keywords that belong to a value's type. */
export function takeScalar(keywords: Keywords, jsonType: string, isChoice: boolean): Scalar {
  if (jsonType === "string") return takeString(keywords, isChoice);
  if (jsonType === "boolean") return { type: jsonType, options: {} };
  const type = jsonType === "integer" ? jsonType : "float";
  return { type, options: { numericality: takeNumericality(keywords, type) } };
}
