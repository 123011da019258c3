import { isLocked, toArray } from "../../../model/shape.js";
import { type ChoiceJson, choicesKey } from "../../../model/wire/choices.js";
import { CANONICAL, core, type FieldState, format, say, type View } from "../../core/for-extras.js";
import { isBound } from "../../shared/bound-forms.js";
import { setAttribute, setHidden } from "../../shared/elements.js";
import { FormTimer } from "../../shared/form-timer.js";
import { type MarkedField, markedFields, whenMarkedAdded } from "../../shared/marked-elements.js";
import { labelsIn } from "./boxes.js";
import { offerSides } from "./clashes.js";
import { labelsOf, learnLabels } from "./labels.js";
import { textOf, textsOf } from "./posted-texts.js";
import { askFor, choicesAt } from "./questions.js";
import { replaceChoices } from "./replace.js";

const MARK = "data-choices";
/** Choices that depend on typed text wait for a pause this long. */
const PAUSE = 250;

/** What a field held before new choices took values from it. They come back with their choices, until it is changed. */
const earlier = new WeakMap<FieldState, { readonly value: unknown; readonly left: string }>();

/** This compares what is posted, because a save may turn a null into "", and that is no change. */
function earlierValue(field: FieldState): unknown {
  if (earlier.get(field)?.left !== String(textsOf(field))) earlier.delete(field);
  return earlier.get(field)?.value;
}

function dependenciesOf({ member, row }: FieldState): FieldState[] {
  return (member.dependsOn ?? []).flatMap((name) => row.fields.find((each) => each.name === name) ?? []);
}

function keyOf(field: FieldState, record = field.row.record): string {
  const { formState } = field.row;
  const texts = dependenciesOf(field).map(({ member, name }) => format(member, record[name], CANONICAL));
  return choicesKey(formState.locale, texts);
}

/** The builder puts its mark after the control, with at most notes between them. */
function controlOf({ element }: MarkedField): Element | undefined {
  let before = element.previousElementSibling;
  while (before && !before.matches("select,[data-boxes]")) before = before.previousElementSibling;
  // A widget may have put the select inside an element of its own.
  return before ?? element.parentElement?.querySelector("select") ?? undefined;
}

/** Shows a note under the control, or none. The button is there only to try again. */
function tell({ element }: MarkedField, text: string, hasFailed = false): void {
  const [note, button] = element.children as unknown as [Element, Element];
  if (note.textContent !== text) note.textContent = text;
  setHidden(note, !text);
  setHidden(button, !hasFailed);
}

/** Takes from a field the values that the server would refuse, and gives their labels. */
function dropRefused(field: FieldState, choices: readonly ChoiceJson[]): string[] {
  const { row, member, name } = field;
  if (isLocked(member, row.persisted, row.stored[name])) return [];
  const value = earlierValue(field) ?? field.value.peek();
  const isAsStored = row.persisted && keyOf(field) === keyOf(field, row.stored);
  const allowed = new Set([
    ...choices.flatMap((choice) => (choice.attributes?.disabled === undefined ? choice.value : [])),
    ...(isAsStored ? textsOf(field, row.stored[name]) : []),
  ]);
  const kept = toArray(value).filter((each) => allowed.has(textOf(field, each)));
  const gone = textsOf(field, value).filter((text) => !allowed.has(text));
  if (String(textsOf(field, kept)) !== String(textsOf(field))) field.value(member.list ? kept : (kept[0] ?? null));
  if (gone.length) earlier.set(field, { value, left: String(textsOf(field)) });
  else earlier.delete(field);
  return gone.map((text) => labelsOf(field).get(text) ?? text);
}

/** Keeps the choices of one form's controls in step with the fields that they depend on. */
export class DependentChoices {
  private readonly timer: FormTimer;
  /** The key that each mark was last asked about, until the answer is shown. */
  private readonly asked = new WeakMap<Element, string>();
  /** The marks whose values could not be dropped yet, because that would have decided a clash. */
  private readonly undecided = new Map<Element, () => void>();
  private readonly prepared = new WeakSet<Element>();
  /** The values of the choices that each mark's `data-for` stands for. */
  private readonly offered = new WeakMap<Element, readonly string[]>();

  constructor(private readonly view: View) {
    const { form, formState } = view;
    this.timer = new FormTimer(view, () => this.follow());
    view.own(formState.edits.subscribe((edited) => this.edited(edited as FieldState)));
    view.own(formState.clashes.subscribe(() => queueMicrotask(() => this.decide())));
    view.listen(form, "change", () => this.timer.runAfter(0));
    view.listen(form, "knockform:locale", () => this.follow());
    view.listen(form, "knockform:reverted", () => {
      for (const marked of markedFields(view, MARK)) if (earlier.delete(marked.field)) tell(marked, "");
    });
    view.listen(window, "online", () => this.follow(true));
    view.listen(form, "click", (event) => {
      if (!(event.target as Element).closest(`[${MARK}] button`)) return;
      event.preventDefault();
      this.follow(true);
    });
    whenMarkedAdded(view, MARK, () => this.follow());
    this.follow();
    this.decide();
  }

  private edited(field: FieldState): void {
    const isTyped = [...core.partsOf(field).controls].some((control) =>
      control.matches(":focus:is(textarea,input:not([type=radio],[type=checkbox]))"),
    );
    this.timer.runAfter(isTyped ? PAUSE : 0);
  }

  private decide(): void {
    const { clashes } = this.view.formState;
    for (const { element, field } of clashes.peek().length ? markedFields(this.view, MARK) : []) {
      const isCurrent = element.getAttribute("data-for") === keyOf(field);
      offerSides(field, dependenciesOf(field), isCurrent ? this.offered.get(element) : undefined);
    }
    if (clashes.peek().length) return;
    const waiting = [...this.undecided.values()];
    this.undecided.clear();
    for (const show of waiting) show();
  }

  /** Hides the button, and takes the note away once the visitor has chosen again. */
  private tidy(marked: MarkedField): void {
    const { element, field } = marked;
    const control = !this.prepared.has(element) && controlOf(marked);
    if (control) {
      this.prepared.add(element);
      // A computed value changes without an edit.
      for (const { member, value } of dependenciesOf(field)) {
        if (member.compute) this.view.own(value.subscribe(() => this.timer.runAfter(0)));
      }
      const labels = labelsIn(control);
      learnLabels(field, labels);
      this.offered.set(
        element,
        labels.map(([text]) => text),
      );
      setHidden(element.children[1] as Element, true);
    }
    if (element.getAttribute("data-for") !== keyOf(field)) return;
    const hasChosen = field.changedAt > 0 && earlierValue(field) === undefined;
    if (this.asked.delete(element)) controlOf(marked)?.removeAttribute("aria-busy");
    if (hasChosen || !(element.children[1] as HTMLElement).hidden) tell(marked, "");
  }

  /** Asks about every control whose choices are for other values than its row has now. */
  private async follow(again = false): Promise<void> {
    const { view, asked } = this;
    const all = markedFields(view, MARK).filter(
      ({ element, field }) => field.row.active || !this.prepared.has(element),
    );
    for (const marked of all) this.tidy(marked);
    const behind = all
      .map((marked) => ({ ...marked, key: keyOf(marked.field) }))
      .filter(({ element, field, key }) => field.isActive() && element.getAttribute("data-for") !== key);
    if (!behind.some(({ element, key }) => again || asked.get(element) !== key)) return;
    for (const marked of behind) {
      asked.set(marked.element, marked.key);
      controlOf(marked)?.setAttribute("aria-busy", "true");
    }
    const answer = await askFor(view, this, "choices", Object.fromEntries(behind.map(({ path }) => [path, []])));
    if (answer === undefined || !isBound(view)) return;
    // Dropping a value changes the keys of the fields below it, whose answers are then for the old value.
    for (const marked of behind) {
      if (marked.key !== keyOf(marked.field) || !marked.element.isConnected) asked.delete(marked.element);
      else if (answer) this.show(marked, marked.key, choicesAt(answer, marked.path));
      else this.fail(marked);
    }
    if (answer) view.formState.emit("choices");
  }

  private fail(marked: MarkedField): void {
    const text = say(this.view.formState, "choices_failed");
    controlOf(marked)?.removeAttribute("aria-busy");
    tell(marked, text, true);
    core.announce(this.view.form, text);
  }

  private show(marked: MarkedField, key: string, choices: readonly ChoiceJson[]): void {
    const { form, formState } = this.view;
    const { element, field } = marked;
    const control = controlOf(marked);
    if (!control || key !== keyOf(field)) return;
    formState.emit("before-choices", {}, control);
    const hadFocus = element.contains(document.activeElement);
    const hasClashes = formState.clashes.peek().length > 0;
    if (hasClashes) this.undecided.set(element, () => this.show(marked, key, choices));
    learnLabels(
      field,
      choices.map(({ value, label }) => [value, label]),
    );
    const gone = hasClashes ? [] : dropRefused(field, choices);
    const picked = textsOf(field);
    const offered = new Set(choices.map(({ value }) => value));
    const kept = picked.flatMap((value) =>
      offered.has(value) ? [] : { value, label: labelsOf(field).get(value) ?? value },
    );
    replaceChoices(control, field, [...choices, ...kept], picked);
    setAttribute(element, "data-for", key);
    this.offered.set(element, [...offered]);
    this.asked.delete(element);
    control.removeAttribute("aria-busy");
    const text = gone.length ? say(formState, "choice_gone", { value: gone.join(", "), count: gone.length }) : "";
    tell(marked, text);
    if (hadFocus) (control.querySelector("input") ?? (control as HTMLElement)).focus();
    if (text) core.announce(form, `${field.member.label}: ${text}`);
    if (hasClashes) formState.clashes.valueHasMutated();
  }
}
