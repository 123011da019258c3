import { core, say, type View } from "../../core/for-extras.js";
import { create } from "../../shared/elements.js";
import { homeOf, rememberHome } from "./pages.js";

/** The address of this page in the language that a link offers, or undefined for any other link. */
function targetOf(link: HTMLAnchorElement, live: readonly View[]): URL | undefined {
  if (link.origin !== location.origin || link.matches("[target],[download],[data-reload]")) return undefined;
  if (link.matches("[rel~=alternate][hreflang]")) return new URL(link.href);
  const home = homeOf(live);
  const { pathname, searchParams, hash } = new URL(link.href);
  const locale = searchParams.get("locale");
  const leadsOn = [...searchParams].some(([name, value]) => name !== "locale" && home.searchParams.get(name) !== value);
  const isAnchor = !!hash && link.search === location.search;
  if (!locale || leadsOn || isAnchor || ![home.pathname, location.pathname].includes(pathname)) return undefined;
  home.searchParams.set("locale", locale);
  return home;
}

/** Following the link after all would lose what was typed, so then the visitor is told instead. */
function giveUp(url: URL): void {
  const view = core.boundViews().find(({ formState }) => formState.root.isDirty());
  if (!view) return void location.assign(url);
  const attributes = { class: view.formState.page.classes?.note, role: "alert", "data-widget": "locale" };
  view.form.prepend(create("div", attributes, say(view.formState, "language_failed")));
}

export function watchLinks(switchLocale: (url: URL) => Promise<boolean>): void {
  /** `event` is what would follow the link: the click itself, or htmx's request. */
  const follow = async (event: Event, click: MouseEvent): Promise<void> => {
    const { target, button, ctrlKey, metaKey, shiftKey, altKey } = click;
    const link = (target as Element).closest?.("a[href]");
    if (!(link instanceof HTMLAnchorElement) || event.defaultPrevented || button) return;
    const live = ctrlKey || metaKey || shiftKey || altKey ? [] : core.boundViews();
    const url = live.length ? targetOf(link, live) : undefined;
    if (!url) return;
    event.preventDefault();
    const switched = await switchLocale(url);
    document.querySelector("[data-widget=locale]")?.remove();
    if (!switched) giveUp(url);
  };
  // Before Turbo, which takes every link that reaches the window.
  document.addEventListener("click", (event) => follow(event, event));
  // htmx takes a boosted link's click at the link, and then asks.
  document.addEventListener("htmx:confirm", (event) => {
    const cause = (event as CustomEvent).detail.triggeringEvent;
    if (cause?.type === "click") follow(event, cause);
  });
  document.addEventListener("knockform:submit", ({ target }) => rememberHome(target as Element, core.boundViews()));
}
