import { PAGE_KIND } from "../../../model/wire/page-kind.js";
import { listen, viewSentBy } from "./events.js";
import { showFailure, showsForm } from "./failures.js";

interface Answered {
  readonly fetchResponse: { readonly response: Response };
}

/** Turbo would put an error page in the place of what was typed, and say nothing when no answer comes. */
export function watchTurbo(): void {
  listen<Answered>("turbo:before-fetch-response", async ({ fetchResponse: { response } }, event) => {
    const view = viewSentBy(event.target);
    const { status, headers } = response;
    const kind = headers.get(PAGE_KIND);
    if (!view || event.defaultPrevented || status < 400 || showsForm(status, kind)) return;
    if (view.form.getAttribute("method") === "get") return;
    event.preventDefault();
    showFailure(view, status, kind ? await response.text() : undefined);
  });
  listen("turbo:fetch-request-error", (_detail, { target, defaultPrevented }) => {
    const view = viewSentBy(target);
    if (view && !defaultPrevented) showFailure(view, 0);
  });
}
