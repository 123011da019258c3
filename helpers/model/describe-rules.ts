import { namesRead } from "./definition/references.js";
import { ruleOf } from "./rules/rule.js";
import { canTravel, toJson } from "./rules/travel.js";
import { isAssociation, type Member, memberOf, type Rule, type Shape } from "./shape.js";
import { builtInTypes } from "./types/define.js";

/** The browser knows no rule of this name, so it asks the form's route. */
export const SERVER_RULE: Rule = { name: "server", options: {} };

/** The types of the application's own whose values a rule reads in other fields. */
function typesRead(rule: Rule, shape: Shape, member: Member | undefined): string[] {
  const inRows = member && isAssociation(member) ? (ruleOf(rule).readsInRows?.(rule.options) ?? []) : [];
  const read = [
    ...namesRead(rule, member).map((name) => memberOf(shape, name)),
    ...inRows.map((name) => member && isAssociation(member) && memberOf(member.model, name)),
  ];
  return read.flatMap((each) => (each && !isAssociation(each) && !builtInTypes.has(each.type) ? each.type : []));
}

/** Rules as the browser gets them. One that JSON cannot carry becomes a question to the server. */
export function describeRules(rules: readonly Rule[], shape: Shape, member?: Member): Rule[] {
  return rules.flatMap((rule) => {
    const { toBrowser } = ruleOf(rule);
    const options = toBrowser ? toBrowser(rule.options, member) : rule.options;
    if (options === false) return [];
    if (rule.check || !options || !canTravel(options)) return SERVER_RULE;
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
