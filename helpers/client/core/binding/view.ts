import type ko from "knockout";
import type { Control } from "../../shared/elements.js";
import type { HiddenInputs } from "../saving/hidden-inputs.js";
import type { FormState } from "../state/form-state.js";
import type { MemberState } from "../state/member-state.js";
import type { RowState } from "../state/row-state.js";
import type { RowsView } from "./rows-view.js";

/** A bound form: its state, and the parts of the page that show it. */
export interface View {
  readonly form: HTMLFormElement;
  readonly formState: FormState;
  /** The form's clock when it was built. */
  readonly boundAt: number;
  readonly hiddenInputs: HiddenInputs;
  readonly templates: ReadonlyMap<number, HTMLTemplateElement>;
  /** The live region that the binding added. The server's markup lacks it, so a morph takes it away. */
  announcer?: Element;
  /** The form's clock when a save began to take the browser to another page. */
  leftAt?: number;
  /** If the last submit is one for Turbo or htmx to send: its button, or else the form. */
  forLibrary?: Element;
  /** Adds a listener that goes when the form does. */
  listen<E extends Event>(target: EventTarget, types: string, listener: (event: E) => void, capture?: boolean): void;
  /** Keeps a subscription for as long as the form. */
  own(subscription: { dispose(): void }): void;
}

/** Our part of a binding context inside a form. */
export interface RowContext {
  readonly view: View;
  readonly row: RowState;
  /** The rows that the templates around this place stand for, by template. */
  readonly rows: Readonly<Record<number, RowState>>;
}

export type FormContext = ko.BindingContext & { $knockform: RowContext };

/** The bound elements that show one field or collection. */
export interface Parts {
  readonly controls: Set<Control>;
  /** The elements that show its messages. */
  readonly messages: Set<Element>;
  readonly regions: Set<RowsView>;
}

const parts = new WeakMap<MemberState, Parts>();

export function partsOf(memberState: MemberState): Parts {
  const found = parts.get(memberState) ?? { controls: new Set(), messages: new Set(), regions: new Set() };
  parts.set(memberState, found);
  return found;
}

/** A row's top-level nodes, wherever the page shows it. */
export function nodesOf(row: RowState): Node[] {
  return row.collection ? [...partsOf(row.collection).regions].flatMap((region) => region.nodesOf(row)) : [];
}

/** Matches the controls whose names can be those of a record's fields. */
export function nameSelector({ place: { name } }: RowState): string {
  return name ? `[name^="${name}["]` : "[name]";
}

export const views = new WeakMap<Node, View>();

/** The forms in the document that are bound. */
export function boundViews(): View[] {
  return [...document.querySelectorAll("form")].flatMap((form) => views.get(form) ?? []);
}

/** Whether the form's contents are no longer those that were bound. */
export function isOutdated({ announcer, form }: View): boolean {
  return !!announcer && (!announcer.hasAttribute("data-announcer") || announcer.closest("form") !== form);
}
