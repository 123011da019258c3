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
    Reflect.set(button, button.matches("input") ? "value" : "textContent", button.getAttribute("data-update"));
  }
}
