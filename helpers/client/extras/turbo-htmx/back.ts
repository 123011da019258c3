/**
 * Back finds a form as it was left, also when the library has no copy of the page and fetches it again. Turbo drops all
 * its copies whenever any form is sent.
 */
import { core, type Snapshot, type View } from "../../core/for-extras.js";
import { drafts } from "../../core/optional/draft.js";
import { forEachForm } from "../../shared/bound-forms.js";
import { listen } from "./events.js";

const MOST_KEPT = 20;

/** The unsaved work of the forms that were left, the oldest first. */
const left = new Map<string, Snapshot>();

/** The visitor came to this page by Back or Forward. */
let hasReturned = false;

function keep(view: View, key: string): void {
  if (view.form.isConnected || !view.formState.root.isDirty()) return;
  const snapshot = core.snapshotWithoutSecrets(view);
  // A form that was sent has gone because of its answer.
  if (!snapshot.submission?.attempts.length) left.set(key, snapshot);
  for (const old of [...left.keys()].slice(0, -MOST_KEPT)) left.delete(old);
}

function follow(view: View): void {
  const { form, formState } = view;
  const { id, user, replaced, features } = formState.page;
  // A draft comes back by itself, and `autocomplete="off"` asks that nothing be remembered.
  if (features?.draft || form.getAttribute("autocomplete") === "off") return;
  const address = location.pathname + location.search;
  const key = (): string => JSON.stringify([address, form.getAttribute("action"), id, user, formState.root.id()]);
  const snapshot = left.get(key());
  left.delete(key());
  if (snapshot && hasReturned && !replaced) drafts.restoreDraft(formState, snapshot, { isCopy: false });
  view.own({ dispose: () => keep(view, key()) });
}

export function watchBack(): void {
  listen("popstate", () => {
    hasReturned = true;
  });
  listen("turbo:click turbo:before-visit turbo:submit-start htmx:beforeRequest", () => {
    hasReturned = false;
  });
  forEachForm(follow);
}
