import { joinPath } from "../../../model/paths.js";
import type { Field } from "../../../model/shape.js";
import type { FieldState, View } from "../../core/for-extras.js";
import { isBound } from "../../shared/bound-forms.js";
import { FormTimer } from "../../shared/form-timer.js";
import { markedFields, whenMarkedAdded } from "../../shared/marked-elements.js";
import { askFor, choicesAt, labelsOf, learnLabels, textsOf } from "../choices/internals.js";
import { Combobox } from "./combobox.js";

const MARK = "data-lookup";

/** The combobox of each search box. */
export const comboboxes = new WeakMap<EventTarget, Combobox>();

/** The lookups of one form, and the labels of their values. */
export class Lookups {
  private all: Combobox[] = [];
  private readonly byField = new WeakMap<FieldState, Combobox[]>();
  /** The values that need not be asked about, since the server has said what it has to say of them. */
  private known = new Map<Field, Set<string>>();
  private readonly timer: FormTimer;

  constructor(private readonly view: View) {
    const { form, formState } = view;
    this.timer = new FormTimer(view, () => this.askForLabels());
    const wire = (target: EventTarget | null): void => comboboxes.get(target as EventTarget)?.wire();
    view.own(formState.edits.subscribe((edited) => this.edited(edited as FieldState)));
    view.own(formState.clashes.subscribe(() => this.askSoon()));
    view.listen(form, "focus beforeinput input", ({ target }) => wire(target), true);
    view.listen(form, "knockform:row-added", (event) => this.adopt((event as CustomEvent).detail.elements));
    view.listen(form, "knockform:reverted", () => this.all.forEach((each) => void each.settle()));
    view.listen(form, "knockform:locale", () => {
      this.known = new Map();
      this.askSoon();
    });
    view.listen(form, "focusin", () => this.askSoon());
    view.listen(window, "online", () => this.askSoon());
    // This comes before the core hears of the submit, also when no blur did, as after `requestSubmit()`.
    view.listen(
      document,
      "submit",
      ({ target }) => target === form && this.all.forEach((each) => void each.finish()),
      true,
    );
    // Code may save while the box still has the focus.
    view.listen(form, "knockform:before-save", (event) => {
      if (this.all.filter((each) => each.stopsSave()).length) event.preventDefault();
    });
    whenMarkedAdded(view, MARK, () => this.adopt());
    this.adopt();
    wire(document.activeElement);
  }

  private adopt(within?: readonly Element[]): void {
    if (!within) this.all = this.all.filter(({ input }) => input.isConnected);
    for (const marked of markedFields(this.view, MARK, within)) {
      const { element, field } = marked;
      if (this.byField.get(field)?.some((each) => each.marked.element === element)) continue;
      const combobox = new Combobox(this.view, marked);
      comboboxes.set(combobox.input, combobox);
      this.all.push(combobox);
      this.byField.set(field, [...(this.byField.get(field) ?? []), combobox]);
      for (const text of combobox.rendered) this.knownOf(field).add(text);
    }
    this.askSoon();
  }

  private knownOf({ member }: FieldState): Set<string> {
    const known = this.known.get(member) ?? new Set<string>();
    this.known.set(member, known);
    return known;
  }

  private edited(field: FieldState): void {
    const own = this.byField.get(field);
    for (const combobox of own ?? []) {
      for (const { value } of combobox.found) this.knownOf(field).add(value);
      combobox.paint();
    }
    if (own) this.askSoon();
  }

  /** One request then serves all the rows that a merge or a draft changes. */
  private askSoon(): void {
    this.timer.runAfter(0);
  }

  /** The values without a label, under one path for each field of a model. A clash shows the stored value too. */
  private unlabelled(): Map<string, [FieldState, Set<string>]> {
    const hasClashes = this.view.formState.clashes.peek().length > 0;
    const paths = new Map<Field, string>();
    const wanted = new Map<string, [FieldState, Set<string>]>();
    for (const { field } of this.all.filter(({ input }) => input.isConnected)) {
      const { row, member, name } = field;
      for (const text of [...textsOf(field), ...(hasClashes ? textsOf(field, row.stored[name] ?? null) : [])]) {
        if (this.knownOf(field).has(text)) continue;
        // The server gives a field that cannot be changed only the labels of its own row.
        const mayLock = member.readOnly || member.createOnly || member.setOnce;
        const path = (!mayLock && paths.get(member)) || joinPath(row.place.path, name);
        paths.set(member, path);
        wanted.set(path, [field, (wanted.get(path)?.[1] ?? new Set<string>()).add(text)]);
      }
    }
    return wanted;
  }

  private async askForLabels(): Promise<void> {
    const { view, known } = this;
    const wanted = [...this.unlabelled()];
    if (!wanted.length) return;
    const answer = await askFor(
      view,
      this,
      "labels",
      Object.fromEntries(wanted.map(([path, [, texts]]) => [path, [...texts]])),
    );
    // Without an answer the ids stand for the labels, and the next focus in the form asks again.
    if (!answer || known !== this.known || !isBound(view)) return;
    for (const [path, [field, texts]] of wanted) {
      for (const text of texts) {
        labelsOf(field).delete(text);
        this.knownOf(field).add(text);
      }
      learnLabels(
        field,
        choicesAt(answer, path).map(({ value, label }) => [value, label]),
      );
    }
    for (const combobox of this.all) combobox.paint();
    view.formState.emit("choices");
    if (view.formState.clashes.peek().length) view.formState.clashes.valueHasMutated();
  }
}
