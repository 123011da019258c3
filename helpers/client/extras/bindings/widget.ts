import ko from "knockout";
import { core, type FieldState, type RowState, type View } from "../../core/for-extras.js";
import { type Control, create, onClean } from "../../shared/elements.js";

/** What the core puts into a binding context inside a form. */
interface RowContext {
  readonly view: View;
  readonly row: RowState;
}

const made = new WeakSet<Element>();

// Turbo and htmx keep a copy of a page's markup, with the parts that its widgets had added.
core.extend({
  bound({ form }) {
    for (const part of form.querySelectorAll("[data-widget]")) if (!made.has(part)) part.remove();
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
export class Widget<Value = unknown> {
  constructor(
    private readonly name: string,
    readonly element: HTMLElement,
    private readonly accessor: () => unknown,
    private readonly context: ko.BindingContext & { $knockform?: RowContext },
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

  get rowContext(): RowContext {
    if (this.context.$knockform) return this.context.$knockform;
    throw this.misuse("works only inside a form that formFor rendered");
  }

  /** The element, if it is what `selector` asks for. */
  control<Kind extends HTMLElement = HTMLInputElement>(selector: string, description: string): Kind {
    if (this.element.matches(selector)) return this.element as Kind;
    throw this.misuse(`belongs on ${description}`);
  }

  /** The field that the element is a control of. */
  get field(): FieldState {
    const fieldState = this.rowContext.row.fields.find((each) =>
      core.partsOf(each).controls.has(this.element as Control),
    );
    if (fieldState) return fieldState;
    throw this.misuse(`belongs on a field's control: f.input("title", { "data-bind": "${this.name}: true" })`);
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

  /** An element of the widget's own, for it to put in the page. */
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
export function defineBinding<Value>(name: string, setUp: (widget: Widget<Value>) => void): void {
  ko.bindingHandlers[name] ??= {
    init: (element, accessor, _all, _data, context) => void setUp(new Widget(name, element, accessor, context)),
  };
}

/** Changes a control as typing would, so that every binding on it hears. */
export function typeInto(control: Control, text: string): void {
  control.value = text;
  for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, { bubbles: true }));
}
