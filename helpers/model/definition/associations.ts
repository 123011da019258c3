import { length } from "../rules/length.js";
import type { Association, Shape } from "../shape.js";
import { UsageError } from "../usage-error.js";
import { declareRules } from "./declare-rules.js";
import type { Definition, Known, Present, References, Self } from "./definition.js";
import type { Model } from "./model.js";
import { count, flag, type OptionChecks, optionalString, whenCondition, wording } from "./option-checks.js";
import type { HasManyOptions, HasOneOptions } from "./options.js";
import { checkRowReferences } from "./references.js";
import { deferredAssociations } from "./when.js";

const SETTINGS: OptionChecks = {
  label: wording,
  hint: wording,
  allowDestroy: flag,
  virtual: flag,
  when: whenCondition,
  rejectIf: (value) => !value || value === "allBlank" || typeof value === "function" || '"allBlank" or a function',
};
const ONE = { ...SETTINGS, updateOnly: flag };
const MANY = { ...SETTINGS, orderBy: optionalString, replace: flag, limit: count };

function associate(
  many: boolean,
  target: unknown,
  options: object = {},
  kind?: Pick<Association, "belongsTo">,
): Definition<never> {
  return {
    declare(parent, name): Association {
      const owner = `${parent}.${name}`;
      const { rules, settings, conditions } = declareRules(owner, options, many ? MANY : ONE, [
        many ? "hasMany" : "hasOne",
      ]);
      const { limit, updateOnly: _, ...rest } = settings;
      if (typeof limit === "number") rules.push(length({ ...conditions, maximum: limit }));
      const resolve = (): Shape => {
        const model: Shape | undefined = typeof target === "function" ? target() : target;
        if (!Array.isArray(model?.fields)) {
          throw new UsageError(
            `${owner} needs a model from defineModel. Pass one that is defined later as () => Model.`,
          );
        }
        checkRowReferences(owner, rules, model);
        return model;
      };
      let resolved = typeof target === "function" ? undefined : resolve();
      const association = {
        name,
        many,
        rules,
        ...rest,
        ...kind,
        get model(): Shape {
          resolved ??= resolve();
          return resolved;
        },
      };
      if (!resolved) deferredAssociations.add(association);
      return association;
    },
  };
}

/**
 * A collection of child rows. A function defers the model, and is typed as the model being defined;
 * for another, name the row's type: `hasMany<Values<typeof Other>>(() => Other)`.
 * @example
 * defineModel("category", { children: hasMany(() => Category, { allowDestroy: true, orderBy: "position" }) });
 */
export function hasMany<V = Self, W extends string = string>(
  model: () => void,
  options?: HasManyOptions & References<W>,
): Definition<V[], Known<W>>;
export function hasMany<V, W extends string = string>(
  model: Model<V>,
  options?: HasManyOptions<V> & References<W>,
): Definition<V[], Known<W>>;
export function hasMany(model: unknown, options?: object): Definition {
  return associate(true, model, options);
}

/**
 * One child row, or null.
 * @example
 * defineModel("order", { address: hasOne(Address, { allowDestroy: true }) });
 */
export function hasOne<V = Self, W extends string = string>(
  model: () => void,
  options?: HasOneOptions & References<W>,
): Definition<NoInfer<V> | null, Known<W>>;
export function hasOne<V>(model: Model<V>, options: HasOneOptions<V> & Present): Definition<V>;
export function hasOne<V, W extends string = string>(
  model: Model<V>,
  options?: HasOneOptions<V> & References<W>,
): Definition<V | null, Known<W>>;
export function hasOne(model: unknown, options?: object): Definition {
  return associate(false, model, options);
}

/**
 * One nested record, or null, whose id is kept in this model's table. In a form it is the same as a `hasOne`.
 * @example
 * defineModel("order", { billing: belongsTo(Address), shipping: belongsTo(Address, { allowDestroy: true }) });
 */
export function belongsTo<V = Self, W extends string = string>(
  model: () => void,
  options?: HasOneOptions & References<W>,
): Definition<NoInfer<V> | null, Known<W>>;
export function belongsTo<V>(model: Model<V>, options: HasOneOptions<V> & Present): Definition<V>;
export function belongsTo<V, W extends string = string>(
  model: Model<V>,
  options?: HasOneOptions<V> & References<W>,
): Definition<V | null, Known<W>>;
export function belongsTo(model: unknown, options?: object): Definition {
  return associate(false, model, options, { belongsTo: true });
}
