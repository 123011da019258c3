/** `warnOnLeave`, for the ways of leaving a form that unload no page. */
import { core, say } from "../../core/for-extras.js";
import { type HtmxRequest, htmxSetting, listen } from "./events.js";

interface Traversal extends Event {
  readonly navigationType: string;
  readonly destination: { readonly url: string; readonly sameDocument: boolean };
}

/** Asks if a form inside `part` has work to lose. `sender` is a form whose values go with the request. */
function mayLeave(part: Node, sender?: Element | null): boolean {
  const view = core.boundViews().find((each) => each.form !== sender && part.contains(each.form) && core.warns(each));
  return !view || confirm(say(view.formState, "confirm_leave"));
}

function isThisPage(url: string): boolean {
  const { pathname, search } = new URL(url);
  return pathname === location.pathname && search === location.search;
}

/** The link that Turbo is following, if any. */
let clicked: string | undefined;

function watchTurboVisits(): void {
  /** A frame that advances the address makes a visit that renders nothing. */
  let framed: string | undefined;
  listen<{ url: string }>("turbo:click turbo:submit-start", ({ url }) => {
    [clicked, framed] = [url, undefined];
  });
  listen("turbo:frame-load", (_detail, { target }) => {
    framed = target.getAttribute("src") ?? undefined;
  });
  listen<{ url: string }>("turbo:before-visit", ({ url }, event) => {
    // A refresh that morphs keeps what is unsaved.
    const morphs = !clicked && isThisPage(url) && document.querySelector("[name=turbo-refresh-method][content=morph]");
    const stays = morphs || url === framed;
    clicked = framed = undefined;
    if (!stays && !event.defaultPrevented && !mayLeave(document)) event.preventDefault();
  });
}

function watchTurboFrames(): void {
  /** What Turbo's last answer was for: a form, a frame or the page. */
  let sender: Element | undefined;
  listen("turbo:before-fetch-response", (_detail, { target }) => {
    sender = target;
  });
  listen<{ render(): void }>("turbo:before-frame-render", (detail, { target }) => {
    // Turbo morphs such a frame when it is loaded again, and not when a link leads on.
    const morphs = target.matches("[refresh=morph]") && !clicked;
    clicked = undefined;
    // Cancelling this event would only put the rendering off.
    if (!morphs && !mayLeave(target, sender)) detail.render = () => undefined;
  });
}

function askBeforeSwap({ requestConfig }: { requestConfig: HtmxRequest }, event: Event): void {
  const { elt, verb, target, triggeringEvent } = requestConfig;
  const replaces = !/^(none|before|after|morph)/.test(htmxSetting(elt, "swap") ?? "");
  // A request that nobody made, such as a poll, is no reason to ask.
  if (!triggeringEvent || !replaces || event.defaultPrevented) return;
  const sender = verb !== "get" || elt.matches("form") ? elt.closest("form") : null;
  if (!mayLeave(target, sender)) event.preventDefault();
}

/** Back and Forward can be stopped only where the browser has the Navigation API. */
function askBeforeTraversal(event: Traversal): void {
  const { navigationType, destination, cancelable } = event;
  if (navigationType !== "traverse" || !cancelable || !destination.sameDocument || isThisPage(destination.url)) return;
  if (!mayLeave(document)) event.preventDefault();
}

export function watchLeaving(): void {
  watchTurboVisits();
  watchTurboFrames();
  listen("htmx:beforeRequest", askBeforeSwap);
  (window as { navigation?: EventTarget }).navigation?.addEventListener("navigate", askBeforeTraversal as never);
}
