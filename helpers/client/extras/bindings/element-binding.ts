import ko from "knockout";
import type { Words } from "../../../model/wording.js";
import { core, type FieldState, type RowState, say, type View } from "../../core/for-extras.js";
import { type Control, create, onClean } from "../../shared/elements.js";
import { TYPED } from "../../shared/typed-binding.js";
import { pageWords } from "./page-words.js";

/** What the core puts into a binding context inside a form. */
interface RowContext {
  readonly view: View;
  readonly row: RowState;
}

/** What a control edits: a field, or outside a form any observable. */
export interface Edited {
  readonly value: ko.Observable & { readonly touched?: ko.Observable<boolean> };
  readonly label: string;
  error(): unknown;
}

const HAS_VALUE = /(^|,)\s*(value|textInput|checked)\s*:/;

const made = new WeakSet<Element>();

// Turbo and htmx keep a copy of a page's markup, with the parts that these bindings had added. A lookup removes its own.
core.extend({
  bound({ form }) {
    for (const part of form.querySelectorAll("[data-widget]:not([data-widget=lookup])"))
      if (!made.has(part)) part.remove();
  },
});

let ids = 0;

export function freshId(): string {
  let id: string;
  do id = `kf-widget-${++ids}`;
  while (document.getElementById(id));
  return id;
}

/** One binding on one element. What it adds to the page goes when Knockout cleans the element. */
export class ElementBinding<Value = unknown> {
  constructor(
    private readonly name: string,
    readonly element: HTMLElement,
    private readonly accessor: () => unknown,
    private readonly context: ko.BindingContext & { $knockform?: RowContext },
    private readonly others?: ko.AllBindings,
  ) {}

  /** The binding's argument, which may be an observable. */
  get given(): unknown {
    return this.accessor();
  }

  get value(): Value {
    return ko.unwrap(this.given) as Value;
  }

  misuse(advice: string): Error {
    return new Error(`knockform: the ${this.name} binding ${advice}.`);
  }

  /** The bound form that the element is in. */
  get view(): View | undefined {
    return this.context.$knockform?.view;
  }

  /** The words of the form or record. Reading them in a computed makes that follow a change of language. */
  get words(): Words {
    return this.view?.formState ?? this.field?.row.formState ?? pageWords();
  }

  get rowContext(): RowContext {
    if (this.context.$knockform) return this.context.$knockform;
    throw this.misuse("works only inside a form that formFor rendered");
  }

  /** The element, if it is what `selector` asks for. */
  control<Kind extends HTMLElement = HTMLInputElement>(selector: string, description: string): Kind {
    if (this.element.matches(selector)) return this.element as Kind;
    throw this.misuse(`belongs on ${description}`);
  }

  /** The field that the element is a control of, in a form or of a record. */
  private get field(): FieldState | undefined {
    const fields = this.context.$knockform?.row.fields ?? [];
    const own = fields.find((each) => core.partsOf(each).controls.has(this.element as Control));
    return (
      own ??
      this.others?.get(TYPED)?.[0] ??
      core.stateOf(this.given)?.row.fields.find(({ value }) => value === this.given)
    );
  }

  /** The argument is what the element edits, as in `onoff: published`, since no other binding gives it a value. */
  get editsArgument(): boolean {
    return ko.isObservable(this.given) && !HAS_VALUE.test(this.element.getAttribute("data-bind") ?? "");
  }

  /** Keeps the control and such an argument in step. */
  bindArgument(handler: "value" | "checked"): void {
    if (this.editsArgument) ko.applyBindingAccessorsToNode(this.element, { [handler]: this.accessor }, this.context);
  }

  get edited(): Edited {
    const { field, others } = this;
    const control = this.element as HTMLInputElement;
    const value =
      field?.value ?? (this.editsArgument ? this.given : (others?.get("value") ?? others?.get("textInput")));
    if (!ko.isObservable(value)) {
      const { name } = this;
      throw this.misuse(
        `belongs on a field's control: f.input("title", { "data-bind": "${name}: true" }). Elsewhere, give it an observable`,
      );
    }
    return {
      value,
      get label() {
        return field?.member.label ?? control.ariaLabel ?? control.labels?.[0]?.firstChild?.textContent?.trim() ?? "";
      },
      error: () => field?.error(),
    };
  }

  /** Names a button by what it does and what to. */
  nameFor(action: string, { label }: Edited): string {
    return label ? say(this.words, "row_action", { action, row: label }) : action;
  }

  onDispose(dispose: () => void): void {
    onClean(this.element, dispose);
  }

  listen<E extends Event>(target: EventTarget, types: string, listener: (event: E) => unknown, capture = false): void {
    for (const type of types.split(" ")) {
      target.addEventListener(type, listener as EventListener, capture);
      this.onDispose(() => target.removeEventListener(type, listener as EventListener, capture));
    }
  }

  /** Makes an element for the binding to put in the page. It is removed with the binding. */
  part<Name extends keyof HTMLElementTagNameMap>(
    name: Name,
    attributes: Record<string, string | undefined>,
    ...children: (Node | string)[]
  ): HTMLElementTagNameMap[Name] {
    const part = create(name, { ...attributes, "data-widget": this.name }, ...children);
    made.add(part);
    // Knockout is still walking the siblings when it cleans a node. A morph may have made the part one of the page's.
    this.onDispose(() => queueMicrotask(() => part.hasAttribute("data-widget") && part.remove()));
    return part;
  }
}

/** Registers a binding, unless the page has its own of that name. */
export function defineBinding<Value>(name: string, setUp: (binding: ElementBinding<Value>) => void): void {
  ko.bindingHandlers[name] ??= {
    after: ["value", "textInput", TYPED],
    init: (element, accessor, others, _data, context) =>
      void setUp(new ElementBinding(name, element, accessor, context, others)),
  };
}
