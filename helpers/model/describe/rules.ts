import { CONDITIONS } from "../definition/option-checks.js";
import { namesRead } from "../definition/references.js";
import { fitsJson, toJson } from "../rules/options-json.js";
import { ruleOf } from "../rules/rule.js";
import {
  type Data,
  isAssociation,
  type Member,
  memberOf,
  membersOf,
  type Rule,
  type Shape,
  shapesOf,
} from "../shape.js";
import { builtInTypes } from "../types/define.js";

/** The browser knows no rule of this name, so it asks the form's route. */
export const SERVER_RULE: Rule = { name: "server", options: {} };

/** The types of the application's own whose values a rule reads in other fields. */
function typesRead(rule: Rule, shape: Shape, member: Member | undefined): string[] {
  const { builtIn, reads, readsInRows } = ruleOf(rule);
  const inRows = member && isAssociation(member) ? (readsInRows?.(rule.options) ?? []) : [];
  const read = [
    ...namesRead(rule, member).map((name) => memberOf(shape, name)),
    ...inRows.map((name) => member && isAssociation(member) && memberOf(member.model, name)),
    // An application's rule may read any other member, and all of the rows that it is given, unless it says otherwise.
    ...(builtIn || reads ? [] : membersOf(shape).filter(({ name }) => name !== member?.name)),
    ...(!readsInRows && member && isAssociation(member) ? [member] : []),
  ];
  const fields = read.flatMap((each) => {
    if (!each || !isAssociation(each)) return each || [];
    return builtIn ? [] : shapesOf(each.model).flatMap((below) => below.fields);
  });
  return [...new Set(fields.map(({ type }) => type))].filter((type) => !builtInTypes.has(type));
}

/** Only the server knows what `normalize` makes of a value. */
function readsNormalized(rule: Rule, shape: Shape, member: Member | undefined): boolean {
  const rows = member && isAssociation(member) ? member.model : undefined;
  const inRows =
    (rows &&
      ruleOf(rule)
        .readsInRows?.(rule.options)
        ?.map((name) => memberOf(rows, name))) ??
    [];
  const read = [member, ...namesRead(rule, member).map((name) => memberOf(shape, name)), ...inRows];
  return read.some((each) => each && !isAssociation(each) && each.normalize);
}

/** What `toBrowser` gives, with the conditions and message that every rule takes. */
function browserOptions(rule: Rule, member: Member | undefined): Data | false | undefined {
  const { toBrowser } = ruleOf(rule);
  if (!toBrowser) return rule.options;
  const own = toBrowser(rule.options, member);
  const common = Object.entries(rule.options).filter(([key]) => key === "message" || Object.hasOwn(CONDITIONS, key));
  return own && { ...Object.fromEntries(common), ...own };
}

/** Rules as the browser gets them. One that JSON cannot carry becomes a question to the server. */
export function describeRules(rules: readonly Rule[], shape: Shape, member?: Member): Rule[] {
  return rules.flatMap((rule) => {
    const options = browserOptions(rule, member);
    if (options === false) return [];
    // Only the server has the label that stands for an id in a message.
    if (member && "lookup" in member && String(rule.options.message).includes("%{value}")) return SERVER_RULE;
    if (rule.check || !options || !fitsJson(options) || readsNormalized(rule, shape, member)) return SERVER_RULE;
    const [json, types] = [toJson(options), typesRead(rule, shape, member)];
    const encoded = JSON.stringify(json).includes('{"$":') || undefined;
    return { name: rule.name, options: json, encoded, types: types.length ? types : undefined };
  });
}

/** The keys of the messages that a rule can give in the browser, or undefined if it does not say. */
export function codesOf(rule: Rule, member?: Member): readonly unknown[] | undefined {
  const { codes, builtIn } = ruleOf(rule);
  const listed = rule.check ? [] : typeof codes === "function" ? codes(rule.options, member) : codes;
  return listed && [...listed, rule.options.message, builtIn ? undefined : rule.name];
}
