import { checksum } from "../../../model/checksum.js";
import type { View } from "../binding/view.js";
import { snapshotWithoutSecrets } from "./secrets.js";
import type { Snapshot } from "./snapshot.js";

const PREFIX = "knockform:kept:";

/** A form's state in the tab's storage, with the user that it belongs to. */
export interface Kept extends Snapshot {
  readonly user: string;
  readonly action: string | null;
  /** What the page that was left had been rendered from. */
  readonly rendered: { readonly id?: unknown; readonly checksum: number };
}

/** Storage may be full or forbidden. The form works without it, so that is no error. */
function session<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}

function userOf({ formState: { page } }: View): string {
  return JSON.stringify([page.user, (page.features?.draft as { user?: unknown } | undefined)?.user]);
}

export function renderedFrom({ formState: { page } }: View): Kept["rendered"] {
  const text = JSON.stringify([page.version, page.stored ?? page.record]);
  return { id: page.record.id, checksum: checksum(text) };
}

/** Forgets what was kept of every form in this tab. */
export function forgetKept(): void {
  session((storage) => {
    for (const key of Object.keys(storage)) if (key.startsWith(PREFIX)) storage.removeItem(key);
  });
}

export function keep(view: View, key: string): void {
  const snapshot = snapshotWithoutSecrets(view);
  const kept = {
    ...snapshot,
    user: userOf(view),
    action: view.form.getAttribute("action"),
    rendered: renderedFrom(view),
  };
  const write = (): unknown => session((storage) => storage.setItem(PREFIX + key, JSON.stringify(kept)) ?? true);
  if (write()) return;
  // The page that is being left matters more than those before it.
  forgetKept();
  write();
}

/** Removes what is kept under a key, and gives it if it is this user's. */
export function take(view: View, key: string): Kept | undefined {
  const kept: Kept | null | undefined = session((storage) => JSON.parse(storage.getItem(PREFIX + key) as string));
  session((storage) => storage.removeItem(PREFIX + key));
  return kept?.user === userOf(view) ? kept : undefined;
}
