import type { Association, Field, Model, Rule } from "../../index.js";
import { typeOf } from "../../model/types/type.js";
import { allOf, defined, type JsonSchema, unusedName } from "../schema.js";
import { SCHEMA_RULE } from "../schema-rule.js";
import { guardsOf, type Slots } from "./conditions.js";
import {
  absentValue,
  type Constraint,
  everyElement,
  isRequired,
  type Member,
  orBlank,
  recordWhere,
  type Slot,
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
  return { invalid: "validate", offered: "options", confirms: "confirmation" }[name] ?? name;
}

/** Writes one model, and collects the models below it. */
export class Writer {
  readonly definitions: Record<string, JsonSchema> = {};
  private readonly names = new Map<object, string>();

  constructor(
    private readonly root: Model<unknown>,
    private readonly options: ToJsonSchemaOptions,
    private readonly ignored: ReadonlySet<Member>,
  ) {}

  record(model: Model<unknown>): JsonSchema {
    const slots = this.slotsOf(model);
    const properties: JsonSchema = { id: { anyOf: [{ type: "integer" }, { type: "string" }] } };
    const required: string[] = [];
    const conditionals: JsonSchema[] = [];
    for (const [name, slot] of slots) {
      const property = this.property(slots, slot);
      properties[name] = property.schema;
      if (property.required) required.push(name);
      conditionals.push(...property.conditionals);
    }
    const unsaid = model.schema ? ["schema"] : [];
    for (const rule of model.rules) {
      const [schema, guards] = [this.customRule(rule), guardsOf(slots, rule)];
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

  private slotsOf(model: Model<unknown>): Slots {
    const slotOf = (member: Member): Slot => {
      if ("many" in member) return { member, type: member.many ? "array" : "object" };
      const single = { member, field: member, type: this.typeSchema(member)?.type };
      if (!member.list) return single;
      return { ...single, type: "array", element: { ...single, field: { ...member, list: false } } };
    };
    const members = membersOf(model).filter((member) => !this.ignored.has(member));
    return new Map(members.map((member) => [member.name, slotOf(member)]));
  }

  private builtInRule(slots: Slots, slot: Slot, { name, options }: Rule): Constraint | undefined {
    return TRANSLATIONS.get(name)?.(slot, options, {
      isMember: (limit) => slots.has(limit as string) || [...this.ignored].some((member) => member.name === limit),
      slotsOf: (model) => this.slotsOf(model),
    });
  }

  private constraint(slots: Slots, slot: Slot, rule: Rule): Constraint | undefined {
    const custom = this.customRule(rule, slot.member);
    const constraint = custom ? written(custom) : this.builtInRule(slots, slot, rule);
    if (constraint && rule.options.allowBlank) return orBlank(slot, constraint);
    return constraint && rule.options.allowNil ? { ...constraint, nil: true } : constraint;
  }

  /** What a member's type asks beyond its JSON type, for one value or row. */
  private base({ member }: Slot): Constraint {
    const { type: _, ...schema } = "many" in member ? this.reference(member) : (this.typeSchema(member) ?? {});
    return { schema, nil: true };
  }

  private property(slots: Slots, slot: Slot): Property {
    const { member, field, element } = slot;
    const unsaid = field && !this.typeSchema(field) ? [`type ${field.type}`] : [];
    const conditionals: JsonSchema[] = [];
    const unconditional = (target: Slot, rules: readonly Rule[] = []): Constraint[] =>
      (field?.readOnly ? [] : rules).flatMap((rule) => {
        const [constraint, guards] = [this.constraint(slots, target, rule), guardsOf(slots, rule, slot)];
        if (constraint && guards?.length === 0) return constraint;
        if (constraint && guards) {
          const whole = target === slot ? constraint : everyElement(target, [constraint]);
          conditionals.push(when(guards, recordWhere(slot, [whole])));
        } else unsaid.push(nameOf(rule));
        return [];
      });
    let base = this.base(slot);
    if (element) base = everyElement(element, [base, ...unconditional(element, field?.each)]);
    else if (!field && slot.type === "array") base = written({ items: base.schema });
    const schema = valueSchema(slot, [base, ...unconditional(slot, member.rules)]);
    const secret = field && typeOf(field).secret;
    const notes = defined({
      title: member.label,
      description: member.hint,
      $comment: comment(unsaid),
      default: field?.default === undefined || secret ? undefined : absentValue(slot),
      readOnly: field?.readOnly || undefined,
      writeOnly: secret || field?.implied || undefined,
    });
    return { schema: { ...schema, ...notes }, required: isRequired(slot, schema), conditionals };
  }
}
