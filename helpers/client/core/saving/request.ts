import { isUpload } from "../../../model/types/files.js";
import type { View } from "../binding/view.js";
import { textsHeader } from "../state/value-texts.js";
import type { Attempt } from "./save.js";
import type { Outgoing } from "./send.js";

/** The form's entries, with the pressed button's. A file input with nothing chosen gives none. */
export function entriesOf({ form }: View, submitter?: HTMLElement | null): [string, string | File][] {
  const entries = [...new FormData(form)].filter(([, value]) => !isUpload(value) || value.name);
  const { name, value } = (submitter ?? {}) as HTMLButtonElement;
  return name ? [...entries, [name, value]] : entries;
}

/** What a native submit would send, as a request for JSON. */
export function requestOf(view: View, { submitter, navigates }: Attempt = {}): Outgoing {
  const { form, formState } = view;
  const entries = entriesOf(view, submitter);
  const url = submitter?.getAttribute("formaction") ?? form.getAttribute("action") ?? "";
  const method = (submitter?.getAttribute("formmethod") ?? form.getAttribute("method") ?? "get").toUpperCase();
  const { csrfToken } = formState.page;
  const headers = {
    ...textsHeader(formState),
    ...(csrfToken && { "X-CSRF-Token": csrfToken }),
    ...(navigates && { "X-Knockform": "navigate" }),
  };
  const body = entries.some(([, value]) => isUpload(value)) ? new FormData() : new URLSearchParams();
  for (const [name, value] of entries) body.append(name, value as string);
  return method === "GET"
    ? { url: `${url.replace(/[?#].*/, "")}?${body}`, method, headers }
    : { url, method, headers, body };
}

/** Notes what an element had for a new record. An attribute holds it, so that Turbo's copy of the page has it too. */
function keepForNew(element: Element, name: string, was = element.getAttribute(name)): void {
  element.setAttribute(
    "data-ko-new",
    JSON.stringify({ [name]: was, ...JSON.parse(element.getAttribute("data-ko-new") ?? "{}") }),
  );
}

/** After a create, the form goes to the record's own route. So does each button that is known to create one. */
export function pointAtRecord(
  { form, formState, hiddenInputs }: View,
  location: unknown,
  creator?: HTMLElement | null,
): void {
  const tail = `/${encodeURIComponent(formState.root.id.peek() as string)}`;
  const urlIn = (element: Element, name: string): URL => new URL(element.getAttribute(name) ?? "", document.baseURI);
  const { origin, pathname, href } = urlIn(form, "action");
  const given = typeof location === "string" ? new URL(location, href) : undefined;
  const path =
    given?.origin === origin && given.pathname.endsWith(tail) ? given.pathname : pathname.replace(/\/?$/, () => tail);
  const point = (element: Element, name: string): void => {
    const { searchParams } = urlIn(element, name);
    keepForNew(element, name);
    searchParams.set("_method", "PATCH");
    element.setAttribute(name, `${origin === window.location.origin ? "" : origin}${path}?${searchParams}`);
  };
  for (const button of document.querySelectorAll<HTMLButtonElement>("[formaction]")) {
    const creates = button === creator || urlIn(button, "formaction").pathname === pathname;
    if (creates && button.form === form && button.formMethod !== "get") point(button, "formaction");
  }
  point(form, "action");
  hiddenInputs.set("_method", "patch");
  for (const button of form.querySelectorAll("[type=submit][data-update]")) {
    const name = button.matches("input") ? "value" : "textContent";
    keepForNew(button, name, Reflect.get(button, name));
    Reflect.set(button, name, button.getAttribute("data-update"));
  }
}

/** Undoes `pointAtRecord`. */
export function pointAtNew({ form, hiddenInputs }: View): void {
  if (!form.hasAttribute("data-ko-new"))
    throw new Error("knockform: startNew needs a form that was rendered for a new record.");
  for (const element of document.querySelectorAll<HTMLButtonElement>("[data-ko-new]")) {
    if ((element as Element) !== form && element.form !== form) continue;
    for (const [name, was] of Object.entries<string>(JSON.parse(element.getAttribute("data-ko-new") as string)))
      if (name === "textContent") element.textContent = was;
      else element.setAttribute(name, was);
  }
  hiddenInputs.set("_method", /_method=(\w+)/.exec(form.getAttribute("action") as string)?.[1]);
}
