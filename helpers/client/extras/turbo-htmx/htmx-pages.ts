/** What htmx puts into the page, and what it keeps of the page for Back. */

import { CARRIER, COMMENTS_BEFORE } from "../../../model/wire/comments.js";
import { PAGE_KIND } from "../../../model/wire/page-kind.js";
import { core, type View } from "../../core/for-extras.js";
import { forEachForm } from "../../shared/bound-forms.js";
import { bindingComments } from "../../shared/comments.js";
import { create } from "../../shared/elements.js";
import { type HtmxRequest, htmxSetting, listen, viewSentBy } from "./events.js";
import { parse, showFailure, showsForm } from "./failures.js";

interface Swap {
  readonly xhr: XMLHttpRequest;
  readonly requestConfig: HtmxRequest;
  target: Element;
  shouldSwap: boolean;
  serverResponse: string;
  swapOverride?: string;
  selectOverride?: string;
}

interface WithHtmx {
  readonly htmx?: { readonly config?: { defaultSwapStyle: string }; process?(element: Element): void };
}

/** The form as an answer has it again. */
function formIn({ serverResponse }: Swap, { formState }: View): HTMLFormElement | undefined {
  const forms = [...parse(serverResponse).querySelectorAll<HTMLFormElement>("form.ko-form")];
  return forms.find((each) => core.pageOf(each).id === formState.page.id) ?? forms[0];
}

/** The swap that the page or the answer has asked for, if any. */
function styleOf({ swapOverride, requestConfig }: Swap): string | undefined {
  const usual = (window as WithHtmx).htmx?.config?.defaultSwapStyle;
  return swapOverride || htmxSetting(requestConfig.elt, "swap") || (usual === "innerHTML" ? undefined : usual);
}

/** Whether htmx will take this element of the answer. */
function isSelected({ xhr, selectOverride, requestConfig }: Swap, element: Element): boolean {
  const select = xhr.getResponseHeader("HX-Reselect") || selectOverride || htmxSetting(requestConfig.elt, "select");
  return !select || select === "unset" || !!element.closest(select);
}

function replaceForm(swap: Swap, form: Element, again: Element): void {
  const isPart = swap.target === form && !/^\s*<(!doctype|html)/i.test(swap.serverResponse);
  if (!isPart || !isSelected(swap, again))
    Object.assign(swap, { serverResponse: again.outerHTML, selectOverride: "unset" });
  Object.assign(swap, { target: form, swapOverride: "outerHTML" });
}

/** Whether the page's own swap puts the form of the answer in the place of this one. */
function swapsForm(swap: Swap, form: Element, again: Element): boolean {
  const style = styleOf(swap) ?? "";
  const replaces = swap.target === form ? /^morph/.test(style) : !/^(none|before|after|delete|text)/.test(style);
  return replaces && swap.target.contains(form) && isSelected(swap, again);
}

/**
 * htmx shows no answer with an error status, unless the page has set it to. The page's target and swap are then those
 * for a success, such as the end of a list.
 */
function showUnwanted(swap: Swap, view: View): void {
  const { xhr, requestConfig } = swap;
  const kind = xhr.getResponseHeader(PAGE_KIND);
  const searches = requestConfig.verb === "get";
  const again = (searches || showsForm(xhr.status, kind)) && formIn(swap, view);
  if (again) {
    swap.shouldSwap = true;
    if (!swapsForm(swap, view.form, again)) replaceForm(swap, view.form, again);
  } else if (!searches) showFailure(view, xhr.status, kind === "refusal" ? swap.serverResponse : undefined);
}

/** By default htmx puts the answer inside the form that sent it. If that holds the form again, it is to replace it. */
function showWanted(swap: Swap, view: View): void {
  const again = swap.target === view.form && !styleOf(swap) && formIn(swap, view);
  if (again && isSelected(swap, again)) replaceForm(swap, view.form, again);
}

function showAnswer(swap: Swap, event: Event): void {
  const view = viewSentBy(swap.requestConfig.elt);
  if (!view || event.defaultPrevented) return;
  if (swap.shouldSwap) showWanted(swap, view);
  else if (swap.xhr.status >= 400) showUnwanted(swap, view);
}

/** htmx keeps the page as text, and reads that again with a parser that may drop comments. */
function copyComments(root: ParentNode): Element[] {
  const nested = [...root.querySelectorAll("template")].flatMap(({ content }) => copyComments(content));
  const carriers = bindingComments(root).map((comment) => {
    const carrier = create("template", { [COMMENTS_BEFORE]: comment.data, [CARRIER]: "" });
    comment.after(carrier);
    return carrier;
  });
  return [...nested, ...carriers];
}

function process(elements: readonly Element[]): void {
  for (const element of elements) (window as WithHtmx).htmx?.process?.(element);
}

function prepareForm({ form }: View): void {
  // Back, a draft or a morph has made rows that htmx has not seen.
  process([form]);
  // The tab's storage is to hold nothing of such a form, and htmx keeps its pages there.
  if ("htmx" in window && form.getAttribute("autocomplete") === "off") form.setAttribute("hx-history", "false");
}

export function watchHtmxPages(): void {
  listen("htmx:beforeSwap", showAnswer);
  listen("htmx:sendError htmx:timeout", (_detail, { target }) => {
    const view = viewSentBy(target);
    if (view) showFailure(view, 0);
  });
  listen("htmx:beforeHistorySave", () => {
    const carriers = core.boundViews().flatMap(({ form }) => copyComments(form));
    queueMicrotask(() => {
      for (const carrier of carriers) carrier.remove();
    });
  });
  listen<{ elements: Element[] }>("knockform:row-added", ({ elements }) => process(elements));
  forEachForm(prepareForm);
}
