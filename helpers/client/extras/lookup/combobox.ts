import ko from "knockout";
import { controlName } from "../../../model/paths.js";
import { Problem } from "../../../model/problem.js";
import { type ChoiceJson, FIND } from "../../../model/wire/choices.js";
import { core, type FieldState, say, type View } from "../../core/for-extras.js";
import { type Control, create, setAttribute, setHidden, whileBound } from "../../shared/elements.js";
import type { MarkedField } from "../../shared/marked-elements.js";
import { isComposing } from "../../shared/suggestion-list.js";
import { typeInto } from "../../shared/type-into.js";
import {
  addBox,
  append,
  boxesIn,
  emptyGroup,
  labelsIn,
  labelsOf,
  learnLabels,
  patternOf,
  textsOf,
} from "../choices/internals.js";
import { removeList, searchList } from "./search-list.js";

/**
 * Makes a combobox of a lookup's search box. One value is posted by a hidden input, and shown as the box's text. A list
 * keeps its checkboxes, and the box adds to them.
 */
export class Combobox {
  readonly field: FieldState;
  readonly input: HTMLInputElement;
  private readonly group: HTMLElement;
  /** The results of the last search. */
  found: readonly ChoiceJson[] = [];
  /** The values whose labels the server rendered. */
  rendered: readonly string[] = [];
  private isWired = false;
  /** The field's unchosen text as this box last knew it. */
  private typed: string | undefined;

  constructor(
    private readonly view: View,
    readonly marked: MarkedField,
  ) {
    const { element, field } = marked;
    this.field = field;
    this.input = element.querySelector("input") as HTMLInputElement;
    this.group = element.querySelector("[data-boxes]") as HTMLElement;
    removeList(element);
    if (!this.input.matches("[role=combobox]")) this.convert();
    this.paint();
    const bind = (): void => {
      core.bindPart(this.input, field.name, ko.contextFor(element));
      whileBound(this.input, () => {
        const { unchosen } = field.status;
        if (unchosen !== this.typed) ko.ignoreDependencies(() => this.restore(unchosen));
      });
    };
    if (field.row.active) bind();
    else field.row.onActivate.push(() => element.isConnected && bind());
  }

  /** Takes away what serves a page without the script. */
  private convert(): void {
    const { input, group, field } = this;
    const { element } = this.marked;
    // Text whose results were shown has served if one of them is chosen.
    const outcome = element.querySelector("[data-found]");
    const hasServed = outcome?.querySelector("input")?.value === input.value && field.changedAt > 0;
    if (input.value.trim() && !hasServed) this.setTyped(field.status.unchosen ?? input.value);
    else input.removeAttribute("name");
    outcome?.remove();
    element.querySelector("button[name=_intent]")?.remove();
    // The theme's class is for a box with a button. The first one stays, since the language switch goes by it.
    input.parentElement?.setAttribute("class", "kf-search");
    for (const [name, value] of Object.entries({
      role: "combobox",
      "aria-expanded": "false",
      "aria-autocomplete": "list",
    })) {
      input.setAttribute(name, value);
    }
    learnLabels(field, labelsIn(group));
    this.rendered = labelsIn(group).map(([text]) => text);
    if (field.member.list) return;
    const { name, form, disabled, "data-bind": binding } = patternOf(group).input;
    const own = { type: "hidden", name, form, disabled, value: textsOf(field)[0] ?? "" };
    emptyGroup(group);
    append(group, field, create("input", { ...own, "data-bind": binding?.replace("checked", "value") }));
    setHidden(group, true);
  }

  /** The text is kept with the field, where Back, drafts and autosave find it. */
  private setTyped(text: string | undefined): void {
    if (text === this.typed) return;
    this.typed = text;
    this.field.update({ unchosen: text });
    this.view.formState.edits.notifySubscribers(this.field);
  }

  /** Takes text that Back, a draft or a morph has brought, or that was typed in another box of the field. */
  private restore(text: string | undefined): void {
    this.typed = text;
    if (text === undefined) return void this.settle();
    this.paint();
    const isInUse = [...core.partsOf(this.field).controls].includes(document.activeElement as Control);
    if (!isInUse && this.finish()) this.refuseText();
  }

  private labelOf(text: string): string {
    return labelsOf(this.field).get(text) ?? text;
  }

  /** What the box shows. */
  get text(): string {
    const [first] = textsOf(this.field);
    return this.typed ?? (first === undefined || this.field.member.list ? "" : this.labelOf(first));
  }

  paint(): void {
    const { input, group, field, text } = this;
    // With the attribute in step, a row that nobody has touched need not be bound.
    setAttribute(input, "value", text);
    if (input.value !== text) input.value = text;
    if (!field.member.list) return;
    const boxes = new Map(boxesIn(group).map((box) => [box.value, box]));
    for (const [value, { nextElementSibling: label }] of boxes) {
      if (label && label.textContent !== this.labelOf(value)) label.textContent = this.labelOf(value);
    }
    for (const value of textsOf(field))
      if (!boxes.has(value)) addBox(group, field, { value, label: this.labelOf(value) }, true);
  }

  private get refusal(): string {
    return String(this.view.formState.description.peek().messages.not_chosen);
  }

  /** Gives up the typed text, and shows the value again. */
  settle(): void {
    const { field, input } = this;
    if (input.name) field.update({ server: field.status.server.filter((message) => message !== this.refusal) });
    if (input.name) core.refuse(field, undefined);
    input.removeAttribute("name");
    this.setTyped(undefined);
    this.paint();
  }

  private setValue(text: string): void {
    typeInto(this.group.querySelector("input") as HTMLInputElement, text);
  }

  private choose(choice: ChoiceJson): void {
    const { field, group, view } = this;
    learnLabels(field, [[choice.value, choice.label]]);
    this.settle();
    if (!field.member.list) {
      this.setValue(choice.value);
      return;
    }
    const box = boxesIn(group).find(({ value }) => value === choice.value) ?? addBox(group, field, choice, false);
    if (!box.checked) box.click();
    core.announce(view.form, say(view.formState, "added", { row: choice.label }));
  }

  private onInput(): void {
    const { input, field } = this;
    this.setTyped(input.value);
    if (input.value) return;
    if (!field.member.list) this.setValue("");
    this.settle();
  }

  /**
   * The visitor has finished typing. A label that was typed in full is chosen. Other text stops a save, here and
   * on the server. It gives whether any is left.
   */
  finish(): boolean {
    const { input, field, typed } = this;
    if (typed === undefined) return false;
    const isTyped = (label: string): boolean => label.trim().toLowerCase() === typed.trim().toLowerCase();
    const matches = this.found.filter(({ label }) => isTyped(label));
    if (!typed.trim() && !field.member.list) this.setValue("");
    if (!typed.trim() || textsOf(field).some((text) => isTyped(this.labelOf(text)))) this.settle();
    else if (matches.length === 1) this.choose(matches[0] as ChoiceJson);
    else {
      input.name = `${controlName(field.row.place, FIND)}[${field.name}]`;
      core.refuse(field, new Problem("not_chosen"));
    }
    return this.typed !== undefined;
  }

  /** Finishes the text, and gives whether some is left in a field that counts. */
  stopsSave(): boolean {
    const stops = this.input.isConnected && this.finish() && this.field.problems().length > 0;
    if (stops) this.refuseText();
    return stops;
  }

  /** A refusal gives way to other errors, and "can't be blank" alone would make no sense beside the text. */
  private refuseText(): void {
    const { field } = this;
    if (this.typed !== undefined) field.update({ server: [...new Set([...field.status.server, this.refusal])] });
  }

  private onKey(event: KeyboardEvent): void {
    if (event.defaultPrevented || isComposing(event) || this.typed === undefined) return;
    if (event.key === "Escape") this.settle();
    else if (event.key !== "Enter") return;
    else if (this.finish()) {
      this.refuseText();
      core.announce(this.view.form, this.refusal);
    }
    event.preventDefault();
  }

  /** Adds the list and its keys. That waits for the focus, because a page may have a thousand lookups. */
  wire(): void {
    if (this.isWired) return;
    this.isWired = true;
    const { view, input } = this;
    const list = searchList(view, input, this.marked.path, {
      found: (choices) => {
        this.found = choices;
      },
      choose: (choice) => this.choose(choice),
    });
    // Capturing, so that the text is noted before the core could write the label over it.
    view.listen(input, "input", () => this.onInput(), true);
    view.listen<InputEvent>(input, "input compositionend", (event) => {
      if (!event.isComposing && input === document.activeElement) list.open(true);
    });
    view.listen<KeyboardEvent>(input, "keydown", (event) => this.onKey(event));
    view.listen(input, "blur", () => this.finish() && core.afterPointer(() => this.refuseText()));
  }
}
