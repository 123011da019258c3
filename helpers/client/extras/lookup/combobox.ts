import ko from "knockout";
import { controlName } from "../../../model/paths.js";
import { Problem } from "../../../model/problem.js";
import { type ChoiceJson, FIND } from "../../../model/wire/choices.js";
import { core, type FieldState, say, type View } from "../../core/for-extras.js";
import { create, setAttribute, setHidden } from "../../shared/elements.js";
import { autocomplete, typeInto, Widget } from "../bindings/internals.js";
import {
  addBox,
  append,
  askFor,
  boxesIn,
  emptyGroup,
  labelsIn,
  labelsOf,
  learnLabels,
  type Marked,
  patternOf,
  textsOf,
} from "../choices/internals.js";

/** Holds the text that was typed and not chosen. It is an attribute, so that Turbo's copy of the page has it too. */
const TYPED = "data-typed";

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

  constructor(
    private readonly view: View,
    readonly marked: Marked,
  ) {
    const { element, field } = marked;
    this.field = field;
    this.input = element.querySelector("input") as HTMLInputElement;
    this.group = element.querySelector("[data-boxes]") as HTMLElement;
    if (!this.input.matches("[role=combobox]")) this.convert();
    this.paint();
    const bind = (): void => core.bindPart(this.input, field.name, ko.contextFor(element));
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
    if (input.value.trim() && !hasServed) input.setAttribute(TYPED, input.value);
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

  private get typed(): string | null {
    return this.input.getAttribute(TYPED);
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
    input.removeAttribute(TYPED);
    input.removeAttribute("name");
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

  private async search(text: string): Promise<readonly ChoiceJson[]> {
    const { path } = this.marked;
    const choicesAt = await askFor(this.view, this, "search", { [path]: [text] });
    if (choicesAt === null) throw new Error(`knockform: the form's route did not answer a search for ${path}.`);
    this.found = choicesAt?.(path) ?? this.found;
    return this.found;
  }

  private onInput(): void {
    const { input, field } = this;
    input.setAttribute(TYPED, input.value);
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
    if (typed === null) return false;
    const isTyped = (label: string): boolean => label.trim().toLowerCase() === typed.trim().toLowerCase();
    const matches = this.found.filter(({ label }) => isTyped(label));
    if (!typed.trim() && !field.member.list) this.setValue("");
    if (!typed.trim() || textsOf(field).some((text) => isTyped(this.labelOf(text)))) this.settle();
    else if (matches.length === 1) this.choose(matches[0] as ChoiceJson);
    else {
      input.name = `${controlName(field.row.place, FIND)}[${field.name}]`;
      core.refuse(field, new Problem("not_chosen"));
    }
    return this.typed !== null;
  }

  /** A refusal gives way to other errors, and "can't be blank" alone would make no sense beside the text. */
  private refuseText(): void {
    const { field } = this;
    if (this.typed !== null) field.update({ server: [...new Set([...field.status.server, this.refusal])] });
  }

  private onKey(event: KeyboardEvent): void {
    if (event.defaultPrevented || event.isComposing || this.typed === null) return;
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
    const options = {
      source: (text: string) => this.search(text),
      select: (_value: unknown, choice: ChoiceJson) => this.choose(choice),
      minLength: 1,
    };
    const widget = new Widget("lookup", this.input, () => options, ko.contextFor(this.input));
    // A list with the name of its field would make that name stand for two elements.
    autocomplete(widget, true);
    // Capturing, so that the text is noted before the core could write the label over it.
    widget.listen(this.input, "input", () => this.onInput(), true);
    widget.listen<KeyboardEvent>(this.input, "keydown", (event) => this.onKey(event));
    widget.listen(this.input, "blur", () => this.finish() && core.afterPointer(() => this.refuseText()));
  }
}
