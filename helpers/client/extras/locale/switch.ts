import { controlName } from "../../../model/paths.js";
import { core, type View } from "../../core/for-extras.js";
import { language } from "../../core/optional/language.js";
import { fetchPage, homeOf, moveTo, type Rendered } from "./pages.js";
import { reword } from "./reword.js";
import { askTexts } from "./texts.js";

/** Knockout keeps its own copy of the markup inside these, in the language that the page was bound in. */
const KEPT_MARKUP = /(?:data-bind="(?:[^"]*,)?|<!--\s*ko\s)\s*(?:if|ifnot|with|foreach|template)\s*:/;

/** The page in each language that it has been in. */
const earlier = new Map<string, Element>();
let observer: MutationObserver | undefined;

function localeIn({ forms }: Rendered): string {
  return [...forms.values()][0]?.page.description.locale as string;
}

/** The page as it reads now. Its own address may give another language by now, if a cookie decides that. */
async function fetchCurrent(live: readonly View[]): Promise<Rendered | undefined> {
  const { locale } = (live[0] as View).formState;
  const home = homeOf(live);
  const named = new URL(home);
  named.searchParams.set("locale", locale);
  const links = document.querySelectorAll<HTMLAnchorElement>(`[rel~=alternate][hreflang="${locale}" i]`);
  const addresses = [home, ...links, named].map(({ href }) => href);
  for (const url of new Set(addresses.filter((each) => new URL(each).origin === location.origin))) {
    const page = await fetchPage(url, live);
    if (page && [...page.forms].some(([{ formState }, form]) => form.page.description.locale === formState.locale))
      return page;
  }
  return undefined;
}

function rewordLater(after: Rendered): void {
  observer?.disconnect();
  earlier.delete(localeIn(after));
  if (!KEPT_MARKUP.test(after.root.outerHTML)) return;
  observer = new MutationObserver((records, self) => {
    if (![...after.forms.keys()].some(({ form }) => form.isConnected)) return self.disconnect();
    if (!records.some(({ addedNodes }) => [...addedNodes].some((node) => node instanceof Element))) return;
    for (const before of earlier.values()) reword(document.documentElement, before, after.root);
    self.takeRecords();
  });
  observer.observe(document.body, { childList: true, subtree: true });
}

/** Some notes about a form's controls matter in a few languages only, so the live form may lack them. */
function addControlNotes(form: HTMLFormElement, rendered: Element): void {
  for (const note of rendered.querySelectorAll<HTMLInputElement>('[data-form-state] > [name*="[_controls]"]'))
    if (!form.elements.namedItem(note.name)) form.querySelector("[data-form-state]")?.append(note.cloneNode());
}

function localeName({ formState }: View): string {
  return controlName(formState.root.place, "_locale");
}

/** The numbers and dates of a search stay in the address as they were typed, so it must say in which language. */
function withTypedLanguage(address: URL, live: readonly View[]): string {
  const url = new URL(address);
  for (const view of live.filter(({ formState }) => formState.page.query)) {
    const isSearched = [...url.searchParams.keys()].some((name) => view.form.elements.namedItem(name));
    if (isSearched && !url.searchParams.has(localeName(view)))
      url.searchParams.set(localeName(view), view.formState.locale);
  }
  return url.href;
}

/** A search form names its language only where the server has rendered it so. */
function copyLanguageInput(view: View, rendered: Element): void {
  const selector = `[data-form-state] > [name="${localeName(view)}"]`;
  view.form.querySelector(selector)?.remove();
  const input = rendered.querySelector(selector);
  if (input) view.form.querySelector("[data-form-state]")?.prepend(input.cloneNode());
}

export async function switchTo(url: URL): Promise<boolean> {
  const live = core.boundViews();
  // In this order, so that a server which remembers the language is left with the new one.
  const before = live.length > 0 && (await fetchCurrent(live));
  const after = before && (await fetchPage(withTypedLanguage(url, live), live));
  if (!after) return false;
  const stillBound = (): View[] => [...after.forms.keys()].filter((view) => core.boundViews().includes(view));
  const isSaving = (): boolean => live.some(({ formState }) => formState.pendingSave);
  const changes = (): string => {
    for (const view of stillBound()) core.readControls(view);
    return String(live.map(({ formState }) => formState.clock));
  };
  const texts = new Map<View, Awaited<ReturnType<typeof askTexts>>>();
  // What is typed while the server is asked for texts has to be asked about too.
  for (let asked = ""; isSaving() || asked !== changes(); ) {
    // A reply's errors are in the language of its request.
    await Promise.allSettled(live.map(({ formState }) => formState.pendingSave));
    asked = changes();
    for (const view of stillBound()) texts.set(view, await askTexts(view, localeIn(after)));
  }
  const forms = [...after.forms].flatMap(([view, form]) => {
    const respell = texts.get(view);
    return respell && stillBound().includes(view) ? [[view, { ...form, respell }] as const] : [];
  });
  if (!forms.length || forms.length < stillBound().length) return false;
  for (const [{ formState }] of forms) formState.emit("before-locale");
  reword(document.documentElement, before.root, after.root);
  // A form must match its description even where the page round it is laid out differently.
  for (const [view, { element }] of forms) {
    const was = before.forms.get(view)?.element;
    if (was) reword(view.form, was, element);
    addControlNotes(view.form, element);
    if (view.formState.page.query) copyLanguageInput(view, element);
  }
  const adopted = forms.map(([view, { page, respell }]) => language.changeLanguage(view, page, respell));
  earlier.set(localeIn(before), before.root);
  rewordLater(after);
  moveTo(after.url);
  await Promise.all(adopted);
  for (const [{ formState }] of forms) formState.emit("locale", { locale: formState.locale });
  return true;
}
