import type ko from "knockout";
import type { Id } from "../../../model/shape.js";
import type { View } from "../../core/for-extras.js";
import { navigationEntry } from "../../shared/navigation.js";
import { stepInput } from "../../shared/step-input.js";
import type { ViewModel } from "../../viewmodel.js";
import { addContents, contentsOf, replaceContents, sameValues } from "./contents.js";
import { showNotice } from "./notice.js";
import {
  allDrafts,
  askForReceipt,
  attempt,
  type Draft,
  FORMAT,
  keyOf,
  type Owner,
  remove,
  sweep,
  takeOver,
  write,
} from "./storage.js";

export interface DraftOptions {
  readonly user: Id;
  readonly expiresIn?: number;
}

const WEEK = 7 * 24 * 60 * 60;
const INTERVAL = 300;

/** Keeps one form's draft. Each page writes a draft of its own, so that two tabs never overwrite each other. */
export class FormDraft {
  private readonly id = crypto.getRandomValues(new Uint32Array(2)).join("");
  /** The draft that stands for this form: ours, or until the first change the one that it was restored from. */
  private current: Draft | undefined;
  private timer: number | undefined;
  /** The tab's history holds a refused submit of this form, which a reload or Back sends again. */
  private mayBeResent: boolean;

  constructor(
    private readonly view: View,
    private readonly options: DraftOptions,
  ) {
    const { form, formState } = view;
    this.mayBeResent = formState.isAnswer;
    this.open();
    view.own(formState.edits.subscribe(() => this.writeSoon()));
    for (const source of [formState.storedChanged, formState.clashes] as ko.Subscribable[]) {
      view.own(source.subscribe(() => this.current && this.writeSoon()));
    }
    view.listen(form, "knockform:sent knockform:saved knockform:reverted", () => this.write());
    view.listen(form, "knockform:step", () => this.current && this.writeSoon());
    view.listen(form, "knockform:disposed", () => this.flush());
    view.listen(document, "visibilitychange", () => this.flush());
    view.listen(window, "pagehide", () => this.flush());
    view.listen(window, "pageshow", sweep);
    view.listen(form, "knockform:submit", () => {
      this.flush();
      if (this.current?.submission) askForReceipt(this.current.submission, this.current);
    });
    view.listen<StorageEvent>(window, "storage", ({ key, oldValue }) => {
      if (this.current && key === keyOf(this.current.id) && oldValue === "") this.write();
    });
  }

  private get owner(): Owner {
    const { form, formState } = this.view;
    const id = formState.root.id.peek();
    return {
      user: String(this.options.user),
      model: formState.root.shape.name,
      record: id == null ? null : String(id),
      action: new URL(form.getAttribute("action") ?? "", document.baseURI).pathname,
      form: id == null ? (formState.page.id ?? null) : null,
    };
  }

  /** Where the tab notes which draft is its own. A page of errors may give the form another id. */
  private get tabKey(): string {
    return `knockform:own-draft:${JSON.stringify({ ...this.owner, form: undefined })}`;
  }

  private open(): void {
    const { formState } = this.view;
    const { owner } = this;
    sweep();
    const all = allDrafts();
    const ownId = attempt(() => sessionStorage.getItem(this.tabKey));
    const ofForm = all.filter((each) => Object.entries(owner).every(([key, is]) => each.owner[key as "user"] === is));
    const own = ofForm.find(({ id }) => id === ownId);
    const arrival = navigationEntry()?.type;
    const returned = arrival === "back_forward" || (arrival === "reload" && !!own);
    if (formState.page.stored && !returned) {
      // The page answers a submit, so it is newer than the draft of the page that sent it.
      this.current = own ?? all.find(({ id }) => id === ownId);
      if (this.current || formState.page.errors) this.write();
      return;
    }
    const held = (formState.page.stored || arrival === "back_forward") && contentsOf(this.view);
    const draft = held ? own : (own ?? ofForm[0]);
    if (held && sameValues(held.record, draft?.record)) this.current = draft;
    else if (draft) this.restore(draft, held ? replaceContents : addContents, draft === own);
  }

  private restore(draft: Draft, put: typeof addContents, isOwn: boolean): void {
    const { formState } = this.view;
    const mayBeResent = this.mayBeResent || (isOwn && !!draft.attempts);
    // Another tab may still save this draft. Typing over it here then makes another record, and does not change that
    // one.
    const isCopy = !draft.attempts?.length && !mayBeResent && !formState.root.persisted;
    try {
      put(formState, draft, isCopy);
    } catch (error) {
      (formState.root.viewmodel as unknown as ViewModel).$form.revert();
      console.warn("knockform: a draft could not be restored, and is left as it is.", error);
      return;
    }
    if (!formState.root.isDirty()) return void takeOver(draft.id);
    this.current = draft;
    this.mayBeResent = mayBeResent;
    // The `steps` extra reads this, and it may not have arrived yet.
    if (draft.step) stepInput(this.view.form)?.setAttribute("data-draft-step", draft.step);
    showNotice(this.view, draft.writtenAt);
    formState.emit("draft-restored", { writtenAt: new Date(draft.writtenAt) });
  }

  private writeSoon(): void {
    this.timer ??= window.setTimeout(() => this.write(), INTERVAL);
  }

  private flush(): void {
    if (this.timer !== undefined) this.write();
  }

  private write(): void {
    const { id, owner, current } = this;
    const contents = contentsOf(this.view);
    const writtenAt = Date.now();
    const expiresAt = writtenAt + (this.options.expiresIn ?? WEEK) * 1000;
    const draft: Draft | undefined = contents && {
      format: FORMAT,
      id,
      owner,
      writtenAt,
      expiresAt,
      ...contents,
      step: stepInput(this.view.form)?.value,
      attempts: contents.attempts ?? (this.mayBeResent ? [] : undefined),
    };
    clearTimeout(this.timer);
    this.timer = undefined;
    if (!draft) remove(id);
    else if (write(draft)) attempt(() => sessionStorage.setItem(this.tabKey, id));
    // An older draft is better than none.
    else return void this.view.formState.emit("draft-failed");
    if (current && current.id !== id) takeOver(current.id);
    this.current = draft;
  }
}
