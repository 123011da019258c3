/** What htmx puts into the page, and what it keeps of the page for Back. */
import { CARRIER, COMMENTS_BEFORE } from "../../../model/wire/comments.js";
import { PAGE_KIND } from "../../../model/wire/page-kind.js";
import { core, type View } from "../../core/for-extras.js";
import { bindingComments } from "../../shared/comments.js";
import { create } from "../../shared/elements.js";
import { type HtmxRequest, htmxSetting, listen, viewSentBy } from "./events.js";
import { parse, showFailure, showsForm } from "./failures.js";

interface Swap {
  readonly xhr: XMLHttpRequest;
  readonly requestConfig: HtmxRequest;
  readonly target: Element;
  shouldSwap: boolean;
  serverResponse: string;
  swapOverride?: string;
}

/** By default htmx puts the answer inside the form that sent it. If that holds the form again, it is to replace it. */
function replaceForm(swap: Swap, { form, formState }: View): void {
  const { requestConfig, target, swapOverride, serverResponse } = swap;
  if (target !== form || swapOverride || htmxSetting(requestConfig.elt, "swap")) return;
  const forms = [...parse(serverResponse).querySelectorAll<HTMLFormElement>("form.ko-form")];
  const again = forms.find((each) => core.pageOf(each).id === formState.page.id) ?? forms[0];
  if (!again) return;
  swap.swapOverride = "outerHTML";
  const isWholePage = /^\s*<(!doctype|html)/i.test(serverResponse);
  if (isWholePage && !htmxSetting(requestConfig.elt, "select")) swap.serverResponse = again.outerHTML;
}

/** htmx shows no answer with an error status, unless the page has set it to. */
function showAnswer(swap: Swap, event: Event): void {
  const { xhr, requestConfig } = swap;
  const view = viewSentBy(requestConfig.elt);
  if (!view || event.defaultPrevented) return;
  if (!swap.shouldSwap && xhr.status >= 400) {
    const kind = xhr.getResponseHeader(PAGE_KIND);
    const searches = requestConfig.verb === "get";
    swap.shouldSwap = searches ? swap.serverResponse.includes("data-form-state") : showsForm(xhr.status, kind);
    if (!swap.shouldSwap && !searches) showFailure(view, xhr.status, kind ? swap.serverResponse : undefined);
  }
  if (swap.shouldSwap) replaceForm(swap, view);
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
  for (const element of elements) (window as { htmx?: { process?(element: Element): void } }).htmx?.process?.(element);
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
  core.extend({ bound: prepareForm });
  core.boundViews().forEach(prepareForm);
}
