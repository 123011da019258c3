/** Makes htmx send a form only when the browser would, and with the button that was pressed. */
import { type HtmxRequest, held, listen, viewSentBy } from "./events.js";

interface Question extends HtmxRequest {
  readonly path: string;
  issueRequest(): void;
}

interface Configuration extends HtmxRequest {
  readonly boosted?: boolean;
  readonly parameters: FormData;
  path: string;
}

/** The submits that the core has left to the browser, and so to htmx. It sends the others by `fetch` itself. */
const native = new WeakSet<Event>();

/** How often each submit has been cancelled. htmx cancels every one that it hears. */
const cancels = new WeakMap<Event, number>();

function countCancels(event: Event): void {
  cancels.set(event, 0);
  event.preventDefault = () => {
    cancels.set(event, (cancels.get(event) as number) + 1);
    Event.prototype.preventDefault.call(event);
  };
}

/** Takes htmx's cancelling back, so that the core sees whether a listener of the page's has cancelled the submit. */
function handBack(event: Event): void {
  const own = cancels.get(event) as number;
  Object.defineProperty(event, "defaultPrevented", { get: () => own > 1 || own !== cancels.get(event) });
}

/** A submit button that sends the form to another address than its own does something other than save. */
function saves({ form, type }: HTMLButtonElement, verb: string, path: string): boolean {
  const pathOf = (url: string | null): string => new URL(url ?? "", document.baseURI).pathname;
  return !!form && type === "submit" && /^p/.test(verb) && pathOf(path) === pathOf(form.getAttribute("action"));
}

function decide({ elt, verb, path, triggeringEvent: cause, issueRequest }: Question, question: Event): void {
  const button = elt as HTMLButtonElement;
  if (question.defaultPrevented) return;
  if (cause instanceof SubmitEvent && cause.target === elt && cancels.has(cause)) {
    if (native.has(cause) && !held.has(cause.submitter as Element)) return;
    question.preventDefault();
    if (!native.has(cause)) handBack(cause);
  } else if (cause?.type === "click" && saves(button, verb, path) && viewSentBy(button.form as Element)) {
    question.preventDefault();
    held.set(button, issueRequest);
    // htmx looks for the encoding on the button, and would post a file as text.
    if (button.form?.getAttribute("enctype") === "multipart/form-data")
      button.setAttribute("hx-encoding", "multipart/form-data");
    button.form?.requestSubmit(button);
  }
}

/** htmx forgets the button when it loses the focus, as it may while a check is awaited, and reads `action` only once. */
function completeRequest(request: Configuration): void {
  const { elt, verb, boosted, parameters, triggeringEvent: cause } = request;
  if (!(cause instanceof SubmitEvent) || !native.has(cause)) return;
  const button = cause.submitter as HTMLButtonElement | null;
  if (parameters.has("_intent") && !elt.querySelector("input[type=hidden][name=_intent]")) parameters.delete("_intent");
  if (button?.name) parameters.set(button.name, button.value);
  const action = boosted && verb !== "get" ? elt.getAttribute("action") : null;
  request.path = button?.getAttribute("formaction") ?? action ?? request.path;
}

export function watchHtmxRequests(): void {
  let submit: SubmitEvent | undefined;
  const note = (event: SubmitEvent): void => {
    submit = viewSentBy(event.target as Element) && event;
    if (submit) countCancels(submit);
  };
  window.addEventListener("submit", note, true);
  listen("knockform:submit", () => submit?.eventPhase && native.add(submit));
  // This comes before Turbo's listener on the document, which would send the form too.
  document.addEventListener("submit", (event) => {
    const send = native.has(event) && held.get(event.submitter as Element);
    if (!send) return;
    event.preventDefault();
    send();
  });
  listen("htmx:confirm", decide);
  listen("htmx:configRequest", completeRequest);
}
