import ko from "knockout";
import { core, type FieldState, type RowState, type View } from "../../core/for-extras.js";
import { type Control, findAll, onClean } from "../../shared/elements.js";
import { whenMarkupChanges } from "../../shared/marked-elements.js";
import { run, starters } from "./running.js";

/** Asking for a control's context binds its row, if that was not bound yet. */
function fieldOf(control: Control): FieldState | undefined {
  const context = ko.contextFor(control) as { $knockform?: { row: RowState } } | undefined;
  return context?.$knockform?.row.fields.find((field) => core.partsOf(field).controls.has(control));
}

/** The widgets of one bound form. */
class FormWidgets {
  private readonly running = new Map<Control, () => void>();
  private pauses = 0;

  constructor(private readonly view: View) {
    whenMarkupChanges(view, (added, removed) => {
      if (removed.length) for (const control of this.running.keys()) if (!control.isConnected) this.stop(control);
      this.start(added);
    });
    view.listen<CustomEvent>(view.form, "knockform:row-added", ({ detail }) => this.start(detail.elements));
    view.listen<CustomEvent>(view.form, "knockform:row-removed", ({ detail }) => {
      for (const control of findAll<Control>(detail.elements, "input,select,textarea")) this.stop(control);
    });
    view.listen(view.form, "knockform:before-choices", ({ target }) => this.restart(target as Control));
    view.own({ dispose: () => this.pause() });
    // htmx sets an element's classes and styles some time after a swap, over those that a widget has added.
    if (view.form.closest(".htmx-settling")) {
      const resume = this.pause();
      view.listen(document, "htmx:afterSettle", resume);
    }
  }

  /** Starts the widgets that the controls among some nodes lack. */
  start(nodes: readonly Node[] = [this.view.form]): void {
    if (this.pauses) return;
    for (const [selector, start] of starters) {
      for (const control of findAll<Control>(nodes, selector)) {
        // A widget's own elements may match too, as they often copy the control's classes. They are no field's.
        const field = !this.running.has(control) && control.isConnected && fieldOf(control);
        if (!field || this.running.has(control)) continue;
        this.running.set(control, run(control, field, start));
        onClean(control, () => this.stop(control));
      }
    }
  }

  private stop(control: Control): void {
    const stop = this.running.get(control);
    this.running.delete(control);
    stop?.();
  }

  /** A widget reads a select's options as it starts, and may put those back as it stops. */
  private restart(control: Control): void {
    if (!this.running.has(control)) return;
    const focused = document.activeElement;
    this.stop(control);
    queueMicrotask(() => {
      this.start([control]);
      if (focused && !focused.isConnected) control.focus();
    });
  }

  /** Stops every widget, until the result is called. */
  pause(): () => void {
    let isPaused = true;
    this.pauses++;
    for (const control of this.running.keys()) this.stop(control);
    return () => {
      if (!isPaused) return;
      isPaused = false;
      this.pauses--;
      this.start();
    };
  }
}

const known = new WeakMap<View, FormWidgets>();

export function widgetsOf(view: View): FormWidgets {
  const widgets = known.get(view) ?? new FormWidgets(view);
  known.set(view, widgets);
  return widgets;
}
