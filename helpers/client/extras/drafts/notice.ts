import ko from "knockout";
import type { Field } from "../../../model/shape.js";
import { core, display, say, type View } from "../../core/for-extras.js";
import { create } from "../../shared/elements.js";
import type { ViewModel } from "../../viewmodel.js";

/** Tells the visitor that a draft is in the form, until it is saved or discarded. */
export function showNotice(view: View, writtenAt: number): void {
  const { form, formState } = view;
  const { classes } = formState.page;
  const text = create("span");
  const button = create("button", { type: "button", class: classes?.button });
  const notice = create("div", { class: classes?.note, "data-draft": "" }, text, " ", button);
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  const words = ko.computed(() => {
    const time = display({ type: "datetime", timeZone } as Field, new Date(writtenAt).toISOString(), formState.locale);
    text.textContent = say(formState, "draft_restored", { time });
    button.textContent = say(formState, "draft_discard");
  });
  view.own(words);
  button.onclick = () => {
    (formState.root.viewmodel as unknown as ViewModel).$form.revert();
    for (const control of form.querySelectorAll<HTMLElement>("input,select,textarea,button")) {
      control.focus();
      if (control === document.activeElement) break;
    }
  };
  view.listen(form, "knockform:saved knockform:reverted knockform:disposed", () => notice.remove());
  // The server may say that the draft was saved after all.
  view.own(formState.storedChanged.subscribe(() => queueMicrotask(() => formState.root.isDirty() || notice.remove())));
  form.prepend(notice);
  // A live region that has only just entered the page is not heard.
  setTimeout(() => notice.isConnected && core.announce(form, text.textContent as string), 500);
}
