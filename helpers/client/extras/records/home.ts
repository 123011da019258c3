import type { FormState } from "../../core/for-extras.js";
import type { Home } from "./endpoint.js";

/** The collection that a form posts to, or that its record is in. */
export function homeOfForm(form: Element, { root, page }: FormState): Home {
  const url = new URL(form.getAttribute("action") ?? "", document.baseURI);
  const tail = `/${encodeURIComponent(root.id.peek() as string)}`;
  const path = url.pathname.replace(/\/$/, "");
  const isMember = root.persisted && path.endsWith(tail);
  url.searchParams.delete("_method");
  const origin = url.origin === window.location.origin ? "" : url.origin;
  return {
    url: `${origin}${isMember ? path.slice(0, -tail.length) : url.pathname}${url.search}`,
    singular: root.persisted && !isMember,
    csrfToken: page.csrfToken,
  };
}
