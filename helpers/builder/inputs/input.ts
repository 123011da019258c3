import { memo } from "../../model/memo.js";
import { hintId } from "../../model/paths.js";
import { ruleOf } from "../../model/rules/rule.js";
import type { Data, Field, Member } from "../../model/shape.js";
import { typeOf } from "../../model/types/type.js";
import { unknownName } from "../../model/usage-error.js";
import { say } from "../../model/wording.js";
import { runBlock } from "../block.js";
import * as builtIn from "../controls/built-in.js";
import { fieldOf } from "../elements/bound-field.js";
import { collectionChoices } from "../elements/collection.js";
import { labelText } from "../elements/label.js";
import { offeredChoices } from "../elements/picks.js";
import { refreshParts } from "../elements/refresh.js";
import type { FormBuilder } from "../form-builder.js";
import { type Content, toMarkup } from "../html.js";
import type { RowScope } from "../rendering.js";
import { type Attributes, tag, tokens, withClass } from "../tag.js";
import { type Control, type ControlInput, controls, TRAITS } from "./define-control.js";
import { attributesIn, type InputOptions } from "./input-options.js";

/** One call of `f.input` or `f.inputField`. */
export interface Input {
  readonly field: Field;
  readonly control: Control;
  readonly options?: InputOptions;
  /** The markup of a block, which stands for the control. */
  readonly block?: () => string;
}

const ALIASES = new Map(
  Object.entries(builtIn).flatMap(([alias, { name }]) => (alias === name ? [] : [[alias, name]])),
);

const aliasesOf = memo((name) => [...ALIASES.keys()].filter((alias) => ALIASES.get(alias) === name));

/** A control's name, and then the other names that `as` takes for it. */
export function namesOf({ name }: Control): string[] {
  const names = [name];
  for (const alias of aliasesOf(name)) if (!controls.has(alias)) names.push(alias);
  return names;
}

function usualControl(field: Field, hasChoices: boolean): string {
  const { file, secret, control } = typeOf(field);
  if (field.compute) return "output";
  if (file) return control ?? "file";
  if (field.lookup && !hasChoices) return "lookup";
  if (hasChoices) return field.list ? "checkboxes" : "select";
  if (field.list) return "textarea";
  const suggesting = control === "string" && field.rules.find((rule) => ruleOf(rule).control);
  return (suggesting && ruleOf(suggesting).control) || (control ?? (secret ? "password" : "string"));
}

export function inputFor(scope: RowScope, name: string, options?: InputOptions, block?: () => string): Input {
  // An inferred field's control is only a guess from its name and values, and a collection overrules it.
  const field = fieldOf(scope, name, options?.collection && { control: undefined });
  const asked = options?.as ?? field.control ?? usualControl(field, !!(options?.collection || field.options));
  const wanted = typeof asked === "object" ? asked.name : asked;
  const given = typeof asked === "object" && typeof asked.render === "function" ? asked : undefined;
  const control = given ?? controls.get(wanted) ?? controls.get(ALIASES.get(wanted) ?? "");
  if (!control) throw unknownName("f.input", "control", String(wanted), [...controls.keys()]);
  return { field, control, options, block };
}

/** The hint that was given, else the catalogue's, else what the field's time zone or list calls for. */
export function hintText({ rendering: { catalogue }, row }: RowScope, member: Member, input?: Input): Content {
  const given = input?.options?.hint;
  if (given !== undefined && given !== true) return given;
  const zone = "timeZone" in member && member.timeZone ? say(catalogue, "time_zone", { zone: member.timeZone }) : null;
  const lines = input?.field.list && input.control[TRAITS]?.takesLines ? say(catalogue, "one_per_line") : null;
  return catalogue.hint(row.shape, member) ?? zone ?? lines;
}

export function hintTag(
  { rendering: { theme }, place }: RowScope,
  name: string,
  text: Content,
  more?: Attributes,
): string {
  if (!text) return "";
  return tag(theme.hintTag ?? "div", withClass(theme.hint, { id: hintId(place, name), ...more }), toMarkup(text));
}

export function controlMarkup(f: FormBuilder, scope: RowScope, input: Input, attributes: Data): string {
  const { field, control, options = {} } = input;
  const { theme, catalogue } = scope.rendering;
  const withDefaults: Data = { ...options };
  for (const [key, value] of Object.entries(control.options ?? {})) withDefaults[key] ??= value;
  let isListed = false;
  const choices: ControlInput["choices"] = () => {
    isListed = !options.collection;
    return offeredChoices(scope, field.name, collectionChoices(options));
  };
  const given = {
    name: field.name,
    field,
    attributes,
    options: withDefaults,
    theme,
    locale: catalogue.locale,
    choices,
  };
  const markup = runBlock(`the control "${control.name}"`, () => control.render(f, given), undefined);
  // The script cannot know how an application's own control lays its choices out.
  const needsButton = isListed && field.dependsOn && !markup.includes(" data-choices=");
  return needsButton ? markup + refreshParts(scope, field, false) : markup;
}

/** The themed control alone. `hint: true` links it to an `f.hint` elsewhere. */
export function inputField(f: FormBuilder, scope: RowScope, input: Input): string {
  const { field, control, options = {} } = input;
  const attributes = attributesIn(options, control);
  if (options.label === false) attributes["aria-label"] ??= labelText(scope, field.name);
  if (options.hint && control.layout !== "bare") {
    attributes["aria-describedby"] = tokens(attributes["aria-describedby"], hintId(scope.place, field.name));
  }
  return controlMarkup(f, scope, input, attributes);
}
