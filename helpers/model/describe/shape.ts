import type { Catalogue } from "../catalogue.js";
import { checkedChoices, offeredValues } from "../choices.js";
import { membersNamed } from "../definition/when.js";
import type { ShapeJson } from "../description.js";
import type { Association, Field, ServerShape, Shape } from "../shape.js";
import { builtInTypes } from "../types/define.js";
import { typeOf } from "../types/type.js";
import { needsText } from "../value-texts.js";
import type { PageMessages } from "./messages.js";
import { codesOf, describeRules, SERVER_RULE } from "./rules.js";
import { describeWhen } from "./when.js";

/** What holds for all the models of one description. */
export interface Describing {
  readonly root: Shape;
  readonly shapes: readonly Shape[];
  readonly catalogue: Catalogue;
  readonly messages: PageMessages;
  /** Someone else's save may hide a `belongsTo`, or a row above it, and the merge must then ask about it. */
  readonly mayUnlink: boolean;
}

/** The browser learns only that these functions exist. It shows a computed field as one that nobody may change. */
function describeDerived({ compute, normalize }: Field): object {
  return { compute: compute && true, normalize: normalize && true, ...(compute && { readOnly: true }) };
}

function describeField({ root, catalogue, messages }: Describing, shape: Shape, field: Field): Field {
  const { default: _default, hint: _hint, control: _control, initial, options, rules, each, ...settings } = field;
  const { codes, secret, file, localised } = typeOf(field);
  const element = { ...field, list: false };
  const decides = (field.virtual && !field.compute && membersNamed(root).has(field)) || undefined;
  const fixed = options && typeof options !== "function";
  return {
    ...settings,
    zoneFrom: undefined,
    ...describeDerived(field),
    when: describeWhen(root, field, catalogue.locale),
    // With `initial` or `compute` the record gives a value, so the page merges it as it does a stored one.
    virtual: decides || (initial || field.compute ? undefined : field.virtual),
    decides,
    standIn: builtInTypes.has(field.type) ? undefined : secret ? "password" : file ? "file" : undefined,
    localised: (needsText(field) && localised !== false) || undefined,
    label: catalogue.label(shape, field),
    options: fixed ? offeredValues(field, checkedChoices(field, options)) : options && true,
    lookup: field.lookup ? true : undefined,
    rules: describeRules(rules, shape, field),
    each: each && describeRules(each, shape, element),
    messages: messages.add(shape, field, [
      messages.possible(codes),
      ...(each ?? []).map((rule) => codesOf(rule, element)),
      ...rules.map((rule) => codesOf(rule, field)),
      // A whole-record rule can blame any field.
      ...shape.rules.map((rule) => codesOf(rule)),
    ]),
  };
}

function describeAssociation(
  { root, shapes, catalogue, messages, mayUnlink }: Describing,
  shape: Shape,
  association: Association,
): ShapeJson["associations"][number] {
  const { name, many, belongsTo, allowDestroy, rejectIf, orderBy, rules, model } = association;
  return {
    name,
    many,
    belongsTo: mayUnlink ? belongsTo : undefined,
    when: describeWhen(root, association, catalogue.locale),
    allowDestroy,
    orderBy: model.fields.some((field) => field.name === orderBy) ? orderBy : undefined,
    label: catalogue.label(shape, association),
    rejectIf: typeof rejectIf === "function" ? "server" : rejectIf,
    model: shapes.indexOf(model),
    rules: describeRules(rules, shape, association),
    messages: messages.add(shape, association, [
      ["unknown_row", "unknown_removal"],
      ...rules.map((rule) => codesOf(rule, association)),
    ]),
  };
}

export function describeShape(describing: Describing, shape: Shape): ShapeJson {
  const codes = shape.rules.map((rule) => codesOf(rule));
  return {
    name: shape.name,
    label: describing.catalogue.modelLabel(shape),
    fields: shape.fields.map((field) => describeField(describing, shape, field)),
    associations: shape.associations.map((association) => describeAssociation(describing, shape, association)),
    rules: [...describeRules(shape.rules, shape), ...((shape as ServerShape).schema ? [SERVER_RULE] : [])],
    messages: describing.messages.add(shape, undefined, codes),
  };
}
