import ko from "knockout";
import { isUpload } from "../../model/types/files.js";
import { say } from "../../model/wording.js";
import { type Attempt, save, validate } from "../state/save.js";
import { setServerErrors } from "../state/server-errors.js";
import { announce } from "./announcer.js";
import { callForm, create, setAttribute } from "./elements.js";
import { entriesOf, pointAtRecord, requestOf } from "./request.js";
import { pressRowButton } from "./row-buttons.js";
import type { View } from "./view.js";

/** After this long, a page that is still here was not left: the visitor pressed Stop, or the reply was a download. */
const PATIENCE = 5000;

/** Autofill and other scripts change controls without a word, so every one is read. */
export function readControls({ tree, readers }: View): void {
  for (const row of tree.root.all()) row.activate();
  for (const read of readers) read();
}

function randomId(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(4)), (part) => part.toString(36)).join("-");
}

function showProgress(view: View): void {
  const { form, tree } = view;
  const bar = create("progress");
  const paint = (share: number | null): void => {
    if (share === null) return void bar.remove();
    bar.value = share;
    bar.setAttribute("aria-label", say(tree, "uploading"));
    if (!bar.isConnected) form.querySelector("[data-form-state]")?.before(bar);
  };
  view.own(tree.progress.subscribe(paint));
  view.own(tree.saving.subscribe((saving) => setAttribute(form, "aria-busy", saving ? "true" : null)));
}

/** Saves natively or by `fetch`. The result says whether the page is being left by a save. */
export function watchSubmit(view: View): () => boolean {
  const { form, tree, ledger } = view;
  const { root, page } = tree;
  /** The tree's clock when the page began to be left. */
  let leftAt: number | undefined;
  let timer: number | undefined;
  const leave = (clock?: number): void => {
    leftAt = clock;
    clearTimeout(timer);
    if (clock !== undefined) timer = window.setTimeout(() => leave(), PATIENCE);
  };
  tree.courier = {
    prepare: () => readControls(view),
    request(attempt) {
      ledger.rewrite();
      return requestOf(view, attempt);
    },
    saved({ body }, created) {
      if (created && root.persisted) pointAtRecord(view, body?.location);
      if (ledger.has("_submission")) ledger.set("_submission", randomId());
      ledger.rewrite();
    },
  };
  const refuse = (): boolean => {
    tree.emit("failed", { viewmodel: root.viewmodel });
    return false;
  };
  /** True if the browser should go on and submit. */
  const submits = (attempt: Attempt): boolean => {
    const { submitter, unchecked } = attempt;
    readControls(view);
    if (leftAt === tree.clock || (tree.saving() && !page.remote)) return false;
    // A page that comes back with errors has lost its files, so a form with any is saved from where it is.
    const navigates = !page.remote && !page.plain && entriesOf(view).some(([, value]) => isUpload(value));
    const target = submitter?.getAttribute("formtarget") ?? form.getAttribute("target");
    if ((page.remote || navigates) && !target) {
      save(tree, { ...attempt, navigates });
      return false;
    }
    if (tree.clashes().length || !(unchecked || validate(root))) return refuse();
    if (tree.checks.size) {
      tree.saving(true);
      Promise.all(tree.checks).then(() => {
        tree.saving(false);
        callForm(form, "requestSubmit", submitter?.isConnected ? submitter : undefined);
      });
      return false;
    }
    if (navigator.onLine === false) {
      setServerErrors(tree, { base: say(tree, "offline") });
      return refuse();
    }
    ledger.rewrite();
    if (!tree.emit("before-save", { viewmodel: root.viewmodel })) return false;
    if (!target) leave(tree.clock);
    tree.emit("submit");
    return true;
  };
  const onSubmit = (event: SubmitEvent): void => {
    const { submitter } = event;
    if (event.defaultPrevented) return;
    const unchecked = submitter?.hasAttribute("formnovalidate");
    if (!pressRowButton(view, event, submitter) && ko.ignoreDependencies(() => submits({ submitter, unchecked }))) {
      // Turbo or htmx may take the request over, and then the page stays.
      setTimeout(() => event.defaultPrevented && leave());
      return;
    }
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  // Capturing, so that an invalid form is stopped before a library that would send it hears of it.
  view.listen(form, "submit", onSubmit, true);
  view.listen(window, "pageshow", () => leave());
  view.listen<CustomEvent>(form, "knockform:saved", ({ detail: { navigates, reply } }) => {
    announce(form, say(tree, "saved"));
    const url = navigates && reply.body.location ? new URL(reply.body.location, document.baseURI) : undefined;
    if (!url?.protocol.startsWith("http")) return;
    leave(tree.clock);
    location.assign(url);
  });
  showProgress(view);
  return () => leftAt !== undefined;
}
