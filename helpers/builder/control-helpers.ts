import type { Choices } from "../model/choices.js";
import { type Block, runBlock, splitBlock } from "./block.js";
import { forMember } from "./conditions/conditional.js";
import type { ControlOptions } from "./elements/bound-field.js";
import { checkBox, radioButton } from "./elements/choice.js";
import { type Accessor, choicesFrom, itemsOf, read } from "./elements/collection.js";
import { type DateSelectOptions, dateSelect } from "./elements/date-select.js";
import { fileField } from "./elements/file.js";
import { type ChoiceBuilder, choiceGroup, type GroupOptions } from "./elements/group.js";
import { type SelectOptions, select } from "./elements/select.js";
import { textArea, textInput } from "./elements/text.js";
import { type PriorityZones, type TimeZoneSelectOptions, timeZoneSelect } from "./elements/time-zones.js";
import { SafeHtml } from "./html.js";
import type { RowScope } from "./rendering.js";

/** The key of a builder's scope, which is no part of its public face. */
export const SCOPE = Symbol("scope");

type ItemBuilder<Item> = ChoiceBuilder & { readonly object: Item };

type GroupArguments<Item> = [
  collection: Iterable<Item>,
  value: Accessor<Item>,
  text: Accessor<Item>,
  options?: GroupOptions | Block<ItemBuilder<Item>>,
  htmlOptions?: ControlOptions | Block<ItemBuilder<Item>>,
  block?: Block<ItemBuilder<Item>>,
];

/** Rails' helpers for single controls. Each takes a field's name, then HTML attributes. */
export class ControlHelpers<Name extends string> {
  readonly [SCOPE]: RowScope;

  constructor(scope: RowScope) {
    this[SCOPE] = scope;
  }

  #control(name: string, render: (scope: RowScope) => string, note: "after" | "none" = "after"): SafeHtml {
    return new SafeHtml(forMember(this[SCOPE], name, note, () => render(this[SCOPE])));
  }

  #input(type: string, name: string, options: ControlOptions | undefined): SafeHtml {
    return this.#control(name, (scope) => textInput(scope, type, name, options), type === "hidden" ? "none" : "after");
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
    return this.#control(name, (scope) => textArea(scope, name, options));
  }

  /** With a model, it also lists the stored files, each with a box to remove it. */
  fileField(name: Name, options?: ControlOptions): SafeHtml {
    return this.#control(name, (scope) => fileField(scope, name, options));
  }

  /** A checkbox after a hidden input that posts `unchecked`, unless that is null. */
  checkBox(name: Name, options?: ControlOptions, checked: unknown = "1", unchecked: unknown = "0"): SafeHtml {
    return this.#control(name, (scope) => checkBox(scope, name, options, checked, unchecked), "none");
  }

  radioButton(name: Name, value: unknown, options?: ControlOptions): SafeHtml {
    return this.#control(name, (scope) => radioButton(scope, name, value, options), "none");
  }

  /**
   * Without `choices`, it takes the field's `options`.
   * @example
   * f.select("size", [["Small", 1], ["Large", 2]], { prompt: true }, { class: "wide" });
   */
  select(name: Name, choices?: Choices | null, options?: SelectOptions, htmlOptions?: ControlOptions): SafeHtml {
    return this.#control(name, (scope) => select(scope, name, choices, options, htmlOptions));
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

  /**
   * @example
   * f.groupedCollectionSelect("cityId", countries, "cities", "name", "id", "name");
   */
  groupedCollectionSelect<Group>(
    name: Name,
    groups: Iterable<Group>,
    items: Accessor<Group>,
    groupText: Accessor<Group>,
    value: string | ((item: never) => unknown),
    text: string | ((item: never) => unknown),
    options?: SelectOptions,
    htmlOptions?: ControlOptions,
  ): SafeHtml {
    const choices = itemsOf(groups).map((group) => [
      read(group, groupText) as string,
      choicesFrom(read(group, items) as never[], value, text),
    ]);
    return this.select(name, choices, options, htmlOptions);
  }

  /**
   * A select each for the day, the month and the year of a date.
   * @example
   * f.dateSelect("bornOn", { startYear: 2020, endYear: 1920, prompt: true });
   */
  dateSelect(name: Name, options?: DateSelectOptions, htmlOptions?: ControlOptions): SafeHtml {
    return this.#control(name, (scope) => dateSelect(scope, name, options, htmlOptions));
  }

  /**
   * The IANA time zones, or the field's `options`, with the priority zones first.
   * @example
   * f.timeZoneSelect("timeZone", /^Europe/, { default: "Europe/Berlin" });
   */
  timeZoneSelect(
    name: Name,
    priority?: PriorityZones | null,
    options?: TimeZoneSelectOptions,
    htmlOptions?: ControlOptions,
  ): SafeHtml {
    return this.#control(name, (scope) => timeZoneSelect(scope, name, priority, options, htmlOptions));
  }

  /**
   * A block lays out each choice.
   * @example
   * f.collectionRadioButtons("authorId", authors, "id", "name", (b) => b.label(html`${b.radioButton()} ${b.text}`));
   */
  collectionRadioButtons<Item>(name: Name, ...args: GroupArguments<Item>): SafeHtml {
    return this.#group("radio", name, args);
  }

  collectionCheckBoxes<Item>(name: Name, ...args: GroupArguments<Item>): SafeHtml {
    return this.#group("checkbox", name, args);
  }

  #group<Item>(
    type: "radio" | "checkbox",
    name: string,
    [collection, value, text, ...rest]: GroupArguments<Item>,
  ): SafeHtml {
    const [given, block] = splitBlock<ItemBuilder<Item>>(rest);
    const [options, htmlOptions] = given as [GroupOptions?, ControlOptions?];
    const items = itemsOf(collection);
    // A stored value that the collection lacks has no item to give the block.
    const layOut = (choice: ChoiceBuilder, at: number): string | undefined =>
      block && at < items.length
        ? runBlock("a collection", block, { ...choice, object: items[at] as Item })
        : undefined;
    const choices = choicesFrom(items, value, text);
    return this.#control(name, (scope) => choiceGroup(scope, type, name, { choices, options, htmlOptions, layOut }));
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
