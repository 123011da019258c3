import type { Association, Field, Model, Rule } from "../../index.js";
import { typeOf } from "../../model/types/type.js";
import { allOf, defined, type JsonSchema, unusedName } from "../schema.js";
import { SCHEMA_RULE } from "../schema-rule.js";
import { conditionSchema, guardsOf, type RuleTargets, splitWhen } from "./conditions.js";
import {
  absentValue,
  type Constraint,
  everyElement,
  isRequired,
  type Member,
  orBlank,
  type RuleTarget,
  recordWhere,
  valueSchema,
  written,
} from "./constraint.js";
import { TRANSLATIONS } from "./rules.js";
import type { ToJsonSchemaOptions } from "./to-json-schema.js";

/** A member's schema, and what its conditional rules ask of the record. */
interface Property {
  readonly schema: JsonSchema;
  readonly required: boolean;
  readonly conditionals: JsonSchema[];
}

export function membersOf(model: Model<unknown>): Member[] {
  const members = [...model.fields, ...model.associations];
  return model.names.flatMap((name) => members.filter((member) => member.name === name));
}

function when(guards: readonly JsonSchema[], then: JsonSchema): JsonSchema {
  return guards.length ? { if: allOf(guards), then } : then;
}

function comment(unsaid: readonly string[]): string | undefined {
  return unsaid.length ? `Checked by the server only: ${[...new Set(unsaid)].join(", ")}` : undefined;
}

function nameOf({ name }: Rule): string {
  return (
    { invalid: "validate", offered: "options", confirms: "confirmation" }[name] ?? name.replace(/^knockform\./, "")
  );
}

/** Writes one model, and collects the models below it. */
export class Writer {
  readonly definitions: Record<string, JsonSchema> = {};
  private readonly descending = new Set<Member>();
  private readonly names = new Map<object, string>();

  constructor(
    private readonly root: Model<unknown>,
    private readonly options: ToJsonSchemaOptions,
    private readonly ignored: ReadonlySet<Member>,
  ) {}

  record(model: Model<unknown>): JsonSchema {
    const targets = this.targetsOf(model);
    const properties: JsonSchema = { id: { anyOf: [{ type: "integer" }, { type: "string" }] } };
    const required: string[] = [];
    const conditionals: JsonSchema[] = [];
    for (const [name, target] of targets) {
      const property = target.member.when ? this.conditionalProperty(targets, target) : this.property(targets, target);
      const key = target.field?.isId ? "id" : name;
      properties[key] = property.schema;
      if (property.required) required.push(key);
      conditionals.push(...property.conditionals);
    }
    const unsaid = model.schema ? ["schema"] : [];
    for (const rule of model.rules) {
      const [schema, guards] = [this.customRule(rule), guardsOf(targets, rule)];
      if (schema && guards) conditionals.push(when(guards, schema));
      else unsaid.push(nameOf(rule));
    }
    return defined({
      title: model.label,
      $comment: comment(unsaid),
      type: "object",
      properties,
      required: required.length ? required : undefined,
      additionalProperties: this.options.additionalProperties ?? false,
      allOf: conditionals.length ? conditionals : undefined,
    });
  }

  /** All that a member asks of its record, without its notes. */
  private demands(targets: RuleTargets, target: RuleTarget): JsonSchema {
    const { name } = target.member;
    const { asked, required, conditionals } = this.property(targets, target);
    return defined({
      properties: { [name]: asked },
      required: required ? [name] : undefined,
      allOf: conditionals.length ? conditionals : undefined,
    });
  }

  /** Input for a member is not read while its `when` does not hold, so nothing is asked of it then. */
  private conditionalProperty(targets: RuleTargets, target: RuleTarget): Property {
    const { notes } = this.property(targets, target);
    const active = conditionSchema(targets, target.member.when);
    if (active)
      return { schema: notes, required: false, conditionals: [when([active], this.demands(targets, target))] };
    // A parent may add what this record cannot know. The type is given so that a reader still has one.
    const [, parent] = splitWhen(target.member.when);
    const $comment = Object.keys(parent).length ? "Its rules depend on a parent" : comment(["when"]);
    const whole = valueSchema(target, [this.whole(target, [])]);
    return { schema: { ...whole, ...notes, $comment }, required: false, conditionals: [] };
  }

  /** What a record asks of the members of its rows whose `when` names its own fields. */
  private rowConditionals(targets: RuleTargets, target: RuleTarget): JsonSchema[] {
    const { member } = target;
    const rowTargets: RuleTargets = "many" in member ? this.targetsOf(member.model as Model) : new Map();
    return [...rowTargets.values()].flatMap((each) => {
      const [own, parent] = splitWhen(each.member.when);
      const [inRow, inParent] = [conditionSchema(rowTargets, own), conditionSchema(targets, parent)];
      // In a tree, this would be asked again for each level.
      if (!Object.keys(parent).length || !inRow || !inParent || this.descending.has(each.member)) return [];
      this.descending.add(each.member);
      const row = when(Object.keys(own).length ? [inRow] : [], this.demands(rowTargets, each));
      this.descending.delete(each.member);
      const rows =
        target.type === "array"
          ? { type: "array", items: { type: "object", ...row } }
          : { type: ["object", "null"], ...row };
      return [when([inParent], { properties: { [member.name]: rows } })];
    });
  }

  private reference({ model }: Association): JsonSchema {
    if (model === this.root) return { $ref: "#" };
    let name = this.names.get(model);
    if (!name) {
      name = unusedName(model.name, this.names.values());
      this.names.set(model, name);
      this.definitions[name] = this.record(model as Model);
    }
    return { $ref: `#/$defs/${encodeURIComponent(name)}` };
  }

  private typeSchema(field: Field): JsonSchema | undefined {
    const { types = {} } = this.options;
    const given = Object.hasOwn(types, field.type) ? types[field.type] : undefined;
    return (typeof given === "function" ? given(field) : given) ?? typeOf(field).jsonSchema?.(field);
  }

  private customRule({ name, options }: Rule, member?: Member): JsonSchema | undefined {
    const { rules = {} } = this.options;
    const given = Object.hasOwn(rules, name) ? rules[name] : undefined;
    if (!given && name === SCHEMA_RULE) return structuredClone(options.schema as JsonSchema);
    return typeof given === "function" ? given(options, member) : given;
  }

  private targetsOf(model: Model<unknown>): RuleTargets {
    const slotOf = (member: Member): RuleTarget => {
      if ("many" in member) return { member, type: member.many ? "array" : "object" };
      const single = { member, field: member, type: this.typeSchema(member)?.type };
      if (!member.list) return single;
      return { ...single, type: "array", element: { ...single, field: { ...member, list: false } } };
    };
    const members = membersOf(model).filter((member) => !this.ignored.has(member));
    return new Map(members.map((member) => [member.name, slotOf(member)]));
  }

  private builtInRule(targets: RuleTargets, target: RuleTarget, { name, options }: Rule): Constraint | undefined {
    return TRANSLATIONS.get(name)?.(target, options, {
      isMember: (limit) => targets.has(limit as string) || [...this.ignored].some((member) => member.name === limit),
      targetsOf: (model) => this.targetsOf(model),
    });
  }

  private constraint(targets: RuleTargets, target: RuleTarget, rule: Rule): Constraint | undefined {
    const custom = this.customRule(rule, target.member);
    const constraint = custom ? written(custom) : this.builtInRule(targets, target, rule);
    if (constraint && rule.options.allowBlank) return orBlank(target, constraint);
    return constraint && rule.options.allowNil ? { ...constraint, nil: true } : constraint;
  }

  /** What a member's type asks beyond its JSON type, for one value or row. */
  private base({ member }: RuleTarget): Constraint {
    const { type: _, ...schema } = "many" in member ? this.reference(member) : (this.typeSchema(member) ?? {});
    return { schema, nil: true };
  }

  /** `base` for the member's whole value. `each` is what the elements of a list must also meet. */
  private whole(target: RuleTarget, each: readonly Constraint[]): Constraint {
    const base = this.base(target);
    if (target.element) return everyElement(target.element, [base, ...each]);
    return !target.field && target.type === "array" ? written({ items: base.schema }) : base;
  }

  private property(
    targets: RuleTargets,
    target: RuleTarget,
  ): Property & { readonly asked: JsonSchema; readonly notes: JsonSchema } {
    const { member, field, element } = target;
    const unsaid = field && !this.typeSchema(field) ? [`type ${field.type}`] : [];
    if (field?.compute) unsaid.push("compute");
    const conditionals = this.rowConditionals(targets, target);
    const unconditional = (checked: RuleTarget, rules: readonly Rule[] = []): Constraint[] =>
      (field?.readOnly || field?.compute ? [] : rules).flatMap((rule) => {
        const [full, guards] = [this.constraint(targets, checked, rule), guardsOf(targets, rule, target)];
        // The rules judge what `normalize` gives, which is not known here. Only null is never passed to it.
        const constraint = full && field?.normalize ? { schema: {}, nil: full.nil } : full;
        if (field?.normalize) unsaid.push(nameOf(rule));
        if (constraint && guards?.length === 0) return constraint;
        if (constraint && guards) {
          const whole = checked === target ? constraint : everyElement(checked, [constraint]);
          conditionals.push(when(guards, recordWhere(target, [whole])));
        } else unsaid.push(nameOf(rule));
        return [];
      });
    const base = this.whole(target, element ? unconditional(element, field?.each) : []);
    const schema = valueSchema(target, [base, ...unconditional(target, member.rules)]);
    const secret = field && typeOf(field).secret;
    const notes = defined({
      title: member.label,
      description: member.hint,
      $comment: comment(unsaid),
      default: field?.default === undefined || secret ? undefined : absentValue(target),
      readOnly: field?.readOnly || !!field?.compute || undefined,
      writeOnly: secret || field?.implied || undefined,
    });
    return {
      schema: { ...schema, ...notes },
      asked: schema,
      notes,
      required: isRequired(target, schema),
      conditionals,
    };
  }
}
