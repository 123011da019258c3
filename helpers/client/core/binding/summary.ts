import ko from "knockout";
import { say } from "../../../model/wording.js";
import { type Control, create, setHidden } from "../../shared/elements.js";
import { deferred } from "../state/deferred.js";
import { shownErrors } from "../state/form-api.js";
import type { MemberState } from "../state/member-state.js";
import { partsOf, type View } from "./view.js";

interface Entry {
  readonly text: string;
  readonly control?: Control;
  /** The control or the element that shows the message. */
  readonly anchor?: Element;
}

function entryOf(memberState: MemberState, text: string): Entry {
  const { controls, messages } = partsOf(memberState);
  const control = [...controls].find((each) => each.type !== "hidden" && !each.disabled);
  return { text, control, anchor: control ?? [...messages][0] };
}

function inPageOrder({ anchor: a }: Entry, { anchor: b }: Entry): number {
  if (!a || !b || a === b) return Number(!!a) - Number(!!b);
  return a.compareDocumentPosition(b) & Node.DOCUMENT_POSITION_FOLLOWING ? -1 : 1;
}

/** Opens what hides a control: a `<details>`, or a tab that listens for this. */
function reveal({ formState }: View, control: Element): void {
  for (let at = control.closest("details"); at; at = at.parentElement?.closest("details") ?? null) at.open = true;
  formState.emit("reveal", {}, control);
}

function focusControl(view: View, control: Control): void {
  reveal(view, control);
  control.focus();
  control.scrollIntoView?.({ block: "center" });
}

/** Without the steps extra, a control's step is still hidden, and only the server can open it. */
function askForStep({ form }: View, control: Control): void {
  const step = control.closest<HTMLElement>("[data-step][hidden]")?.dataset.step;
  if (!step) return;
  const intent = { name: "_intent", value: `errors:${step}`, formnovalidate: "", "data-turbo": "false", hidden: "" };
  form.appendChild(create("button", intent)).click();
}

/** A template with no summary has one for the errors that nothing else shows. */
function isUnseen({ anchor }: Entry): boolean {
  return !anchor || anchor.checkVisibility?.() === false;
}

function paint(view: View, summary: HTMLElement, all: readonly Entry[], phrase: string): void {
  const entries = summary.getAttribute("data-summary") === "rest" ? all.filter(isUnseen) : all;
  const [title, list] = summary.children as unknown as [Element, Element];
  const heading = entries.length ? say(view.formState, phrase, { count: entries.length }) : "";
  const link = { class: view.formState.page.classes?.summaryLink || undefined };
  const items = entries.map(({ text, control }) =>
    create("li", {}, control?.id ? create("a", { ...link, href: `#${control.id}` }, text) : text),
  );
  // A screen reader reads the summary at every write, so it is written only when it changes.
  if (title.textContent !== heading) title.textContent = heading;
  if (items.length !== list.children.length || items.some((item, at) => !item.isEqualNode(list.children[at] as Node))) {
    list.replaceChildren(...items);
  }
  setHidden(summary, !entries.length);
}

/** Keeps the summary in step from a failed save until its last error is gone, and moves the focus to it. */
export function watchSummary(view: View): void {
  const { form, formState } = view;
  let summaries: HTMLElement[] = [];
  let heading: string;
  const open = ko.observable(false);
  const entries = deferred(formState, () =>
    open()
      ? shownErrors(formState.root)
          .map(({ memberState, text }) => entryOf(memberState, text))
          .sort(inPageOrder)
      : [],
  );
  const refresh = (): void => {
    const current = entries();
    for (const summary of summaries) paint(view, summary, current, heading);
    if (!current.length) open(false);
  };
  view.own(entries.subscribe(refresh));
  const show = (focus: boolean, phrase = "summary"): void => {
    heading = phrase;
    summaries = [...form.querySelectorAll<HTMLElement>("[data-summary]")];
    open(true);
    const takesFocus = focus && !formState.clashes().length;
    const first = entries().find(({ control }) => control)?.control;
    if (takesFocus && first) reveal(view, first);
    refresh();
    if (!takesFocus) return;
    const summary = summaries.find((each) => !each.hidden);
    if (summary) summary.focus();
    else if (first) focusControl(view, first);
  };
  view.listen<CustomEvent>(form, "knockform:failed", ({ detail }) => !detail.background && show(true));
  view.listen<CustomEvent>(form, "knockform:errors", ({ detail }) => show(false, detail?.heading));
  view.listen(form, "click", (event) => {
    const link = (event.target as Element).closest("[data-summary] a");
    const control = link && entries().find((entry) => `#${entry.control?.id}` === link.getAttribute("href"))?.control;
    if (!control) return;
    event.preventDefault();
    focusControl(view, control);
    if (formState.page.steps) askForStep(view, control);
  });
  if (formState.page.errors)
    show(
      document.activeElement === document.body || !!document.activeElement?.matches("[data-summary]"),
      formState.page.steps?.heading,
    );
  else if (formState.page.replaced) show(false);
}
