import { say } from "../../model/wording.js";
import { type Clash, settleClashes, slotOfClash } from "../state/clashes.js";
import { create } from "./elements.js";
import { partsOf, type View } from "./view.js";

/** A choice is shown by its label, which only the page knows. */
function shown(clash: Clash, value: string | undefined): string {
  const slot = slotOfClash(clash);
  const labels = [...(slot ? partsOf(slot).controls : [])].flatMap((control): [string, Element | undefined][] =>
    control instanceof HTMLSelectElement
      ? [...control.options].map((option) => [option.value, option])
      : control.type === "radio" || slot?.member?.rules.some(({ name }) => name === "offered")
        ? [[control.value, control.labels?.[0]]]
        : [],
  );
  const text = value
    ?.split(", ")
    .map((part) => labels.find(([each]) => each === part)?.[1]?.textContent ?? part)
    .join(", ");
  return text === undefined ? "" : `: ${text}`;
}

/** Asks "yours or theirs" for each clash, at the top of the form. */
export function watchClashes(view: View): void {
  const { form, tree } = view;
  const classes = tree.page.classes;
  let panel: HTMLElement | undefined;
  const item = (clash: Clash): HTMLElement => {
    const choice = (phrase: string, value: string | undefined, choose: () => void): HTMLElement => {
      const button = create(
        "button",
        { type: "button", class: classes?.button },
        say(tree, phrase) + shown(clash, value),
      );
      button.style.cssText = "margin-bottom:.3rem;text-align:start";
      button.onclick = () => {
        choose();
        (panel ?? form.querySelector<HTMLElement>("[type=submit]:not([name=_intent])"))?.focus();
      };
      return button;
    };
    const buttons = [
      choice("keep_yours", clash.yours, clash.keepYours),
      " ",
      choice("use_theirs", clash.theirs, clash.useTheirs),
    ];
    return create("div", { role: "group", "aria-label": clash.message }, create("p", {}, clash.message), ...buttons);
  };
  const paint = (clashes: readonly Clash[]): void => {
    if (!clashes.length) {
      panel?.remove();
      panel = undefined;
      return;
    }
    panel ??= create("div", { class: classes?.note, role: "alert", tabindex: "-1", "data-clashes": "" });
    // A theme's note is made to sit under a control, with no room below.
    panel.style.marginBottom = "1rem";
    panel.replaceChildren(create("strong", {}, say(tree, "clash_title")), ...clashes.map(item));
    if (!panel.isConnected) form.prepend(panel);
  };
  view.own(tree.clashes.subscribe(paint));
  view.own(tree.edits.subscribe(() => tree.clashes.peek().length && !tree.quiet && settleClashes(tree)));
  view.listen<CustomEvent>(form, "knockform:failed", ({ detail }) => !detail.background && panel?.focus());
}
