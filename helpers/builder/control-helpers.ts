import type { Choices } from "../model/choices.js";
import { type ChoiceGroupOptions, checkBox, choiceGroup, radioButton } from "./controls/choice.js";
import type { ControlOptions } from "./controls/control.js";
import { fileField } from "./controls/file.js";
import { type Accessor, choicesFrom } from "./controls/picks.js";
import { type SelectOptions, select } from "./controls/select.js";
import { textArea, textInput } from "./controls/text.js";
import { SafeHtml } from "./html.js";
import type { Scope } from "./rendering.js";

/** The key of a builder's scope, which is no part of its public face. */
export const SCOPE = Symbol("scope");

/** Rails' helpers for single controls. Each takes a field's name, then HTML attributes. */
export class ControlHelpers<Name extends string> {
  readonly [SCOPE]: Scope;

  constructor(scope: Scope) {
    this[SCOPE] = scope;
  }

  #input(type: string, name: string, options: ControlOptions | undefined): SafeHtml {
    return new SafeHtml(textInput(this[SCOPE], type, name, options));
  }

  textField(name: Name, options?: ControlOptions): SafeHtml {
    return this.#input("text", name, options);
  }

  passwordField(name: Name, options?: ControlOptions): SafeHtml {
    return this.#input("password", name, options);
  }

  hiddenField(name: Name, options?: ControlOptions): SafeHtml {
    return this.#input("hidden", name, options);
  }

  numberField(name: Name, options?: ControlOptions): SafeHtml {
    return this.#input("number", name, options);
  }

  rangeField(name: Name, options?: ControlOptions): SafeHtml {
    return this.#input("range", name, options);
  }

  emailField(name: Name, options?: ControlOptions): SafeHtml {
    return this.#input("email", name, options);
  }

  urlField(name: Name, options?: ControlOptions): SafeHtml {
    return this.#input("url", name, options);
  }

  telephoneField(name: Name, options?: ControlOptions): SafeHtml {
    return this.#input("tel", name, options);
  }

  searchField(name: Name, options?: ControlOptions): SafeHtml {
    return this.#input("search", name, options);
  }

  colorField(name: Name, options?: ControlOptions): SafeHtml {
    return this.#input("color", name, options);
  }

  dateField(name: Name, options?: ControlOptions): SafeHtml {
    return this.#input("date", name, options);
  }

  timeField(name: Name, options?: ControlOptions): SafeHtml {
    return this.#input("time", name, options);
  }

  datetimeLocalField(name: Name, options?: ControlOptions): SafeHtml {
    return this.#input("datetime-local", name, options);
  }

  monthField(name: Name, options?: ControlOptions): SafeHtml {
    return this.#input("month", name, options);
  }

  weekField(name: Name, options?: ControlOptions): SafeHtml {
    return this.#input("week", name, options);
  }

  textArea(name: Name, options?: ControlOptions): SafeHtml {
    return new SafeHtml(textArea(this[SCOPE], name, options));
  }

  /** With a model, it also lists the stored files, each with a box to remove it. */
  fileField(name: Name, options?: ControlOptions): SafeHtml {
    return new SafeHtml(fileField(this[SCOPE], name, options));
  }

  /** A checkbox after a hidden input that posts `unchecked`, unless that is null. */
  checkBox(name: Name, options?: ControlOptions, checked: unknown = "1", unchecked: unknown = "0"): SafeHtml {
    return new SafeHtml(checkBox(this[SCOPE], name, options, checked, unchecked));
  }

  radioButton(name: Name, value: unknown, options?: ControlOptions): SafeHtml {
    return new SafeHtml(radioButton(this[SCOPE], name, value, options));
  }

  /**
   * Without `choices`, it takes the field's `options`.
   * @example
   * f.select("size", [["Small", 1], ["Large", 2]], { prompt: true }, { class: "wide" });
   */
  select(name: Name, choices?: Choices | null, options?: SelectOptions, htmlOptions?: ControlOptions): SafeHtml {
    return new SafeHtml(select(this[SCOPE], name, choices, options, htmlOptions));
  }

  /**
   * @example
   * f.collectionSelect("authorId", authors, "id", "name", { includeBlank: true });
   */
  collectionSelect<Item>(
    name: Name,
    collection: Iterable<Item>,
    value: Accessor<Item>,
    text: Accessor<Item>,
    options?: SelectOptions,
    htmlOptions?: ControlOptions,
  ): SafeHtml {
    return this.select(name, choicesFrom(collection, value, text), options, htmlOptions);
  }

  collectionRadioButtons<Item>(
    name: Name,
    collection: Iterable<Item>,
    value: Accessor<Item>,
    text: Accessor<Item>,
    options?: ChoiceGroupOptions,
    htmlOptions?: ControlOptions,
  ): SafeHtml {
    const choices = choicesFrom(collection, value, text);
    return new SafeHtml(choiceGroup(this[SCOPE], "radio", name, { choices, options, htmlOptions }));
  }

  collectionCheckBoxes<Item>(
    name: Name,
    collection: Iterable<Item>,
    value: Accessor<Item>,
    text: Accessor<Item>,
    options?: ChoiceGroupOptions,
    htmlOptions?: ControlOptions,
  ): SafeHtml {
    const choices = choicesFrom(collection, value, text);
    return new SafeHtml(choiceGroup(this[SCOPE], "checkbox", name, { choices, options, htmlOptions }));
  }

  // Rails' other names for the same helpers.
  get phoneField(): this["telephoneField"] {
    return this.telephoneField;
  }

  get datetimeField(): this["datetimeLocalField"] {
    return this.datetimeLocalField;
  }

  get textarea(): this["textArea"] {
    return this.textArea;
  }

  get checkbox(): this["checkBox"] {
    return this.checkBox;
  }

  get collectionCheckboxes(): this["collectionCheckBoxes"] {
    return this.collectionCheckBoxes;
  }
}
