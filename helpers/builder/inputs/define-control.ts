import type { Data, Field, Scalar } from "../../model/shape.js";
import { UsageError } from "../../model/usage-error.js";
import type { FormBuilder } from "../form-builder.js";
import type { Content, SafeHtml } from "../html.js";
import * as checks from "../option-checks.js";
import type { Attributes } from "../tag.js";
import type { Theme } from "../themes.js";
import { INPUT_OPTIONS, type InputOptions } from "./input-options.js";

/** What a control is given for one call of `f.input` or `f.inputField`. */
export interface ControlInput<Options = unknown> {
  readonly name: string;
  readonly field: Field;
  /** The caller's HTML attributes and the link to the hint. Pass them to the helper that renders the element. */
  readonly attributes: Attributes;
  /** The caller's options, over the defaults of the control's own. */
  readonly options: Options & InputOptions;
  readonly theme: Theme;
  readonly locale: string;
  /** The `collection`, else the field's own choices, with their labels in the form's language. */
  choices(): { readonly label: string | SafeHtml; readonly value: Scalar }[];
}

const LAYOUTS = ["field", "checkbox", "group", "bare"] as const;

/** The key under which a built-in control says that its markup may be cached. It is not public. */
export const CACHE = Symbol("cache");

/** What the cache must know of a control. With no `type`, each value has markup of its own. */
interface Caching {
  /** The builder's helper that the control calls. If a builder replaces it, it is called for each row. */
  readonly helper?: keyof FormBuilder & string;
  /** The type of the input whose text is all that differs between rows. */
  readonly type?: string;
  /** Rows differ only in one reference and its label. */
  readonly reference?: true;
}

/** The key under which a built-in control says what other code needs to know of it. It is not public. */
export const TRAITS = Symbol("traits");

interface ControlTraits {
  /** A visitor cannot see the control. */
  readonly unseen?: true;
  /** A list is typed in it, with one element on each line. */
  readonly takesLines?: true;
}

/** What `defineControl` takes. */
export interface ControlDefinition<Options = unknown> {
  /** `group` has a fieldset and legend, `checkbox` has its label after it, and `bare` has no wrapper. */
  readonly layout?: (typeof LAYOUTS)[number];
  /** The control's own options with their defaults. These do not become attributes. */
  readonly options?: Options;
  /** Builds the control from the builder's helpers, which give it its name, value, binding and error state. */
  render(f: FormBuilder, input: ControlInput<Options>): Content;
  readonly [CACHE]?: Caching;
  readonly [TRAITS]?: ControlTraits;
}

/** What `defineControl` returns. `as` takes it in place of its name. */
export interface Control extends ControlDefinition {
  readonly name: string;
}

/** Every control by its name. */
export const controls = new Map<string, Control>();

/**
 * Adds a control, which `as` and the `control` of a field or type can name. It replaces one of the same name.
 * @example
 * defineControl("stars", {
 *   layout: "group",
 *   render: (f, { name, attributes }) =>
 *     f.collectionRadioButtons(name, [1, 2, 3], (n) => n, (n) => "★".repeat(n), {}, attributes),
 * });
 */
export function defineControl<Options extends Data>(name: string, definition: ControlDefinition<Options>): Control {
  if (typeof name !== "string" || !name || typeof definition?.render !== "function") {
    throw new UsageError(
      'defineControl takes a name and a definition with render: defineControl("stars", { render }).',
    );
  }
  const owner = `The control "${name}"`;
  const { layout = "field", options } = definition;
  checks.assertOptions(owner, definition, {
    layout: checks.oneOf(...LAYOUTS),
    options: checks.object,
    render: checks.anything,
  });
  const taken = Object.keys(options ?? {}).find((key) => Object.hasOwn(INPUT_OPTIONS, key));
  if (taken) throw new UsageError(`${owner} cannot have an option "${taken}", because f.input has. Rename it.`);
  // A control that replaces a built-in one stands for the same kind of input.
  const traits = definition[TRAITS] ?? controls.get(name)?.[TRAITS];
  const control = {
    ...definition,
    name,
    layout,
    options,
    render: definition.render.bind(definition),
    [TRAITS]: traits,
  };
  controls.set(name, control);
  return control;
}
