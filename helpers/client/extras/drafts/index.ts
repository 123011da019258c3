import { core, type View } from "../../core/for-extras.js";
import { forEachForm } from "../../shared/bound-forms.js";
import { type DraftOptions, FormDraft } from "./form-draft.js";
import { allDrafts, remove, sweep } from "./storage.js";

function keepDrafts(view: View): void {
  const options = view.formState.page.features?.draft as DraftOptions | undefined;
  if (!options) return;
  // Everyone at this browser would share one draft.
  if (options.user == null) return void console.error("knockform: no draft is kept, because draft.user is missing.");
  // A copy of the page that Turbo or htmx kept has a notice whose button does nothing.
  view.form.querySelector("[data-draft]")?.remove();
  new FormDraft(view, options);
}

/**
 * Removes this browser's drafts, or those of one user, and what this tab keeps for Back.
 * @example
 * signOutButton.addEventListener("click", () => clearDrafts());
 */
export function clearDrafts(user?: string | number): void {
  for (const { id, owner } of allDrafts()) if (user === undefined || owner.user === String(user)) remove(id);
  core.forgetKept();
}

if (typeof document !== "undefined") sweep();
forEachForm(keepDrafts);
