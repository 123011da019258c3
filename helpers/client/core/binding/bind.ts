import ko from "knockout";
import type { PageData } from "../../../model/description.js";
import type { Data } from "../../../model/shape.js";
import { repairComments } from "../../shared/comments.js";
import { on, onClean } from "../../shared/elements.js";
import { extras } from "../loaded-extras.js";
import { watchClashes } from "../merging/clash-panel.js";
import { watchHistory } from "../merging/history.js";
import { carryOver, keepEarlier, takeEarlier, watchMorph } from "../merging/morph.js";
import { fillLeftOut, noteSecrets, snapshotWithoutSecrets } from "../merging/secrets.js";
import { forgetOutdated, takeSnapshot } from "../merging/snapshot.js";
import { HiddenInputs } from "../saving/hidden-inputs.js";
import { watchSubmit } from "../saving/submit.js";
import { type Mapping, namedClass, type ViewModelClass } from "../state/classes.js";
import { FormState } from "../state/form-state.js";
import { bindTogether } from "./after-binding.js";
import { addAnnouncer } from "./announcer.js";
import { undoCacheReset, undoRestoring } from "./browser-restore.js";
import { watchMarkup } from "./markup.js";
import { linkNamed } from "./named-controls.js";
import { accessorsFor, installProvider, WITHOUT_EVAL } from "./provider.js";
import { watchRowButtons } from "./row-buttons.js";
import { watchSummary } from "./summary.js";
import { bindRowsAt } from "./unbound-rows.js";
import { type FormContext, isOutdated, type View, views } from "./view.js";

/** Where a form's viewmodel comes from. */
export interface BindOptions {
  readonly class?: ViewModelClass;
  readonly mapping?: Mapping;
  /** A ready instance. It keeps the values that it has, and is given the rest. */
  readonly viewmodel?: object;
  /** Replaces the values in the form's JSON. */
  readonly model?: object | string;
}

const EARLY_EVENTS =
  "focus focusin pointerdown mousedown keydown click beforeinput input change blur focusout compositionstart";

/** The forms that are bound, each with the function that unbinds it. */
export const bound = new Map<HTMLFormElement, () => void>();

/** The element that holds a form's hidden inputs, templates and JSON. */
function containerOf(form: HTMLFormElement): Element {
  const script = form?.querySelector?.("[data-form-state] > script");
  if (script) return script.parentNode as Element;
  throw new Error(
    "knockform: ko.form needs a <form> element that formFor rendered, once the page has parsed all of it.",
  );
}

export function pageOf(form: HTMLFormElement): PageData {
  const container = containerOf(form);
  return JSON.parse(
    (container.getAttribute("data-form-state") || container.querySelector("script")?.textContent) as string,
  );
}

/** The page's own `ko.applyBindings` has come to a form. Its viewmodel is the form's if it has any of the fields. */
function adoptFromPage(form: HTMLFormElement, viewmodel: unknown): void {
  const known = views.get(form)?.formState;
  const page = known?.page ?? pageOf(form);
  const { fields = [], associations = [] } = page.description.models[0] ?? {};
  const fits = [...fields, ...associations].some(({ name }) => name in Object(viewmodel));
  if (fits && viewmodel !== known?.root.viewmodel) bindForm(form, { viewmodel: viewmodel as object }, page);
  else if (page.viewmodel !== false) bindForm(form, {}, page);
}

export function useProvider(): void {
  installProvider(adoptFromPage);
}

/** `ko.applyBindings` for markup outside our forms, with the bindings read by our own reader. */
export function bindWithoutEval(viewmodel: object, element: Element): void {
  const bind = ko.applyBindings as (viewmodel: object, node: Node, extend: (context: Data) => void) => void;
  installProvider();
  bind(viewmodel, element, (context) => Object.assign(context, { [WITHOUT_EVAL]: true }));
}

function createView(form: HTMLFormElement, formState: FormState, disposals: (() => void)[]): View {
  const container = containerOf(form);
  const templates = [...container.querySelectorAll<HTMLTemplateElement>("template[data-rows]")];
  repairComments(form);
  return {
    form,
    formState,
    boundAt: formState.clock,
    hiddenInputs: new HiddenInputs(container, formState),
    templates: new Map(templates.map((template) => [Number(template.getAttribute("data-rows")), template])),
    listen(target, types, listener, capture) {
      for (const type of types.split(" ")) {
        target.addEventListener(type, listener as EventListener, capture);
        disposals.push(() => target.removeEventListener(type, listener as EventListener, capture));
      }
    },
    own: (subscription) => void disposals.push(() => subscription.dispose()),
  };
}

/** Knockout does not export the class of a binding context, so one is made by binding a spare node. */
function rootContext(view: View): FormContext {
  const spare = document.createComment("");
  const { root } = view.formState;
  ko.applyBindingAccessorsToNode(spare, {}, root.viewmodel);
  return Object.assign(ko.contextFor(spare), { $knockform: { view, row: root, rows: {} } });
}

/** Writes the state into the markup, so that this form, or Turbo's or htmx's copy of it, can be bound again. */
function writeStateToMarkup(view: View, event?: Event): void {
  const { form, formState } = view;
  // htmx keeps its copy in the tab's storage.
  const snapshot = event?.type.startsWith("htmx") ? snapshotWithoutSecrets(view) : takeSnapshot(formState);
  fillLeftOut(formState.root.shape, snapshot.stored, formState.page.stored ?? formState.page.record);
  fillLeftOut(formState.root.shape, snapshot.record, snapshot.stored);
  const record = { ...formState.page.record, _raw: undefined, _find: undefined, _files: undefined, ...snapshot.record };
  const page = { ...formState.page, ...snapshot, record, errors: undefined, stale: false, replaced: true };
  // The JSON goes into an attribute, because Trusted Types forbid writing the script element's text.
  form.querySelector("[data-form-state]")?.setAttribute("data-form-state", JSON.stringify(page));
}

/** Takes out what an earlier binding added to this markup. */
function tidy(form: HTMLFormElement): void {
  // Chromium finds one attribute far faster than any of several.
  for (const selector of ["[data-announcer]", "[data-clashes]", "[data-progress]", "[data-reset]"])
    for (const added of form.querySelectorAll(selector)) added.remove();
  form.removeAttribute("aria-busy");
}

/** Unbinds a form whose contents were morphed or replaced. The new ones are bound as the old ones were. */
function rebind(view: View, options: BindOptions): void {
  const { form } = view;
  bound.get(form)?.();
  if (!form.matches(".ko-form") || !form.querySelector("[data-form-state] > script")) return;
  const page = pageOf(form);
  // A viewmodel that the page gave still holds the old rows, so it is not used again.
  const again = options.viewmodel ? {} : { class: options.class, mapping: options.mapping };
  const sameModel = page.description.models[0]?.name === view.formState.root.shape.name;
  if (page.viewmodel !== false || (sameModel && !options.viewmodel)) bindForm(form, sameModel ? again : {}, page);
}

function applyBindings(view: View): void {
  const { form, formState } = view;
  formState.root.activate();
  const context = rootContext(view);
  bindTogether(() => {
    // With `ko.applyBindings` here, the page's own call of it would throw when it reaches this element.
    const result: unknown = ko.applyBindingAccessorsToNode(form, accessorsFor(form, context) ?? {}, context);
    if ((result as Data).shouldBindDescendants) ko.applyBindingsToDescendants(context, form);
    linkNamed(view, false);
  });
}

function attach(view: View, options: BindOptions): void {
  const { form, formState, hiddenInputs } = view;
  const bindRows = ({ target }: Event): void => bindRowsAt(target as Node);
  tidy(form);
  noteSecrets(view);
  const earlier = takeEarlier(view);
  view.listen(form, EARLY_EVENTS, bindRows, true);
  on(form, "change", bindRows);
  view.listen(document, "turbo:before-cache turbo:before-frame-render htmx:beforeHistorySave", (event) =>
    writeStateToMarkup(view, event),
  );
  undoRestoring(view, () => applyBindings(view));
  forgetOutdated(formState, formState.page.outdated);
  if (formState.page.stored || formState.page.replaced || earlier) hiddenInputs.rewrite();
  view.own(formState.storedChanged.subscribe(() => hiddenInputs.rewrite()));
  watchMorph(view);
  watchMarkup(view, () => rebind(view, options));
  for (const watch of [watchRowButtons, watchClashes, watchSummary, watchSubmit, watchHistory, undoCacheReset])
    watch(view);
  // This comes late, because reading a property of a large form is slow after any change to it.
  addAnnouncer(view);
  for (const extra of extras) extra.bound?.(view);
  if (earlier) carryOver(earlier, view);
}

export function bindForm(form: HTMLFormElement, options: BindOptions = {}, rendered?: PageData): Data {
  const known = views.get(form);
  if (known && isOutdated(known)) bound.get(form)?.();
  else if (known) {
    if (Object.keys(options).length)
      console.warn("knockform: this form is bound already. To bind it later, give formFor { viewmodel: false }.");
    return known.formState.root.viewmodel;
  }
  useProvider();
  const { model } = options;
  const given = rendered ?? pageOf(form);
  const page = model
    ? { ...given, record: typeof model === "string" ? JSON.parse(model) : model, replaced: true }
    : given;
  const Class = options.class ?? (page.viewmodel && !options.viewmodel ? namedClass(page.viewmodel) : undefined);
  const formState = new FormState(
    page,
    { class: Class, mapping: options.mapping, viewmodel: options.viewmodel as Data },
    form,
  );
  const { viewmodel } = formState.root;
  const disposals: (() => void)[] = [];
  const view = createView(form, formState, disposals);
  const dispose = (): void => {
    if (!bound.delete(form)) return;
    views.delete(form);
    formState.emit("disposed");
    if (isOutdated(view)) keepEarlier(view);
    else writeStateToMarkup(view);
    for (const each of disposals) each();
    tidy(form);
  };
  views.set(form, view);
  // Cleaning the element unbinds the form, also when the page's own Knockout does it.
  bound.set(form, () => ko.cleanNode(form));
  onClean(form, dispose);
  try {
    attach(view, options);
  } catch (error) {
    ko.cleanNode(form);
    throw error;
  }
  formState.emit("bound", { viewmodel });
  return viewmodel;
}
