import type { PageData } from "../../../model/description.js";
import { core, type View } from "../../core/for-extras.js";
import { prepare } from "./reword.js";

/** The page as the server renders it in one language. */
export interface Rendered {
  readonly url: string;
  readonly root: Element;
  /** Its form for each of the live ones. */
  readonly forms: Map<View, { readonly element: Element; readonly page: PageData }>;
}

/** Unlike `DOMParser`, this needs no Trusted Types policy. */
function load(url: string): Promise<XMLHttpRequest> {
  return new Promise((resolve) => {
    const request = new XMLHttpRequest();
    request.open("GET", url);
    request.responseType = "document";
    request.timeout = 30_000;
    request.setRequestHeader("Accept", "text/html");
    request.setRequestHeader("Cache-Control", "no-cache");
    request.onloadend = () => resolve(request);
    request.send();
  });
}

/** Undefined if no page came, or one without any of the live forms, such as a login page. */
export async function fetchPage(url: string, views: readonly View[]): Promise<Rendered | undefined> {
  const { status, responseXML: fetched, responseURL } = await load(url);
  if (status !== 200 || !fetched || new URL(responseURL).origin !== location.origin) return undefined;
  prepare(fetched);
  const found = [...fetched.querySelectorAll<HTMLFormElement>("form.ko-form:has([data-form-state])")].map(
    (element) => ({ element, page: core.pageOf(element) }),
  );
  const forms: Rendered["forms"] = new Map();
  for (const view of views) {
    const form = found.find(({ page }) => page.id === view.formState.page.id);
    if (form) forms.set(view, form);
  }
  return forms.size ? { url: responseURL, root: fetched.documentElement, forms } : undefined;
}

function homeKey(path: string): string {
  return `knockform:home:${path}`;
}

let moved = false;

/** The address that renders this page. A page that answers a submit is at the form's action, which does not. */
export function homeOf(views: readonly View[]): URL {
  try {
    const answers = !moved && views.some(({ formState }) => formState.page.stored && !formState.page.replaced);
    return new URL((answers && sessionStorage.getItem(homeKey(location.pathname))) || location.href);
  } catch {
    return new URL(location.href);
  }
}

/** Leaves that address for the page that may answer this form's submit. */
export function rememberHome(form: Element, views: readonly View[]): void {
  try {
    const { pathname } = new URL(form.getAttribute("action") ?? "", document.baseURI);
    sessionStorage.setItem(homeKey(pathname), homeOf(views).href);
  } catch {
    // Without storage, only a page of errors cannot switch.
  }
}

export function moveTo(url: string): void {
  history.replaceState(history.state, "", url + location.hash);
  moved = true;
}
