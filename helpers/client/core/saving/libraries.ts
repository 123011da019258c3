/** What the core must know of Turbo and htmx, which send a form in the browser's place. The rest is in their extra. */
import type { View } from "../binding/view.js";

/** Whether one of them will send this submit, and if so whether the answer is for the whole page or for a part. */
export function libraryTarget(form: Element, submitter?: Element | null): "page" | "part" | undefined {
  const { Turbo } = window as { Turbo?: { session?: { drive: boolean } } };
  const turbo = (submitter?.closest("[data-turbo]") ?? form.closest("[data-turbo]"))?.getAttribute("data-turbo");
  const names = [form, submitter].flatMap((each) => each?.getAttributeNames());
  if (/hx-(get|post|put|patch)\b/.test(String(names))) return "part";
  if (form.closest("[hx-boost],[data-hx-boost]")?.matches("[hx-boost=true],[data-hx-boost=true]")) return "page";
  if (!Turbo || turbo === "false") return undefined;
  if (form.closest("turbo-frame,[data-turbo-frame]")) return "part";
  return Turbo.session?.drive || turbo === "true" ? "page" : undefined;
}

/** Tells when one of them sends the form, which it may do late or never, and how that has ended. */
export function onLibraryRequest(view: View, listener: (stage: "sent" | "taken" | "failed") => void): void {
  const types = "turbo:submit-start turbo:submit-end htmx:beforeSend htmx:afterRequest";
  view.listen<CustomEvent>(view.form, types, ({ type, target, detail }) => {
    if (target !== view.form && target !== view.forLibrary) return;
    listener(/start|Send/.test(type) ? "sent" : detail.success || detail.successful ? "taken" : "failed");
  });
}
