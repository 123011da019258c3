import ko from "knockout";
import { say } from "../../core/for-extras.js";
import { create, setAttribute, setHidden, whileBound } from "../../shared/elements.js";
import { type ElementBinding, freshId } from "./element-binding.js";

const HEADING = ":scope > :is(h1,h2,h3,h4,h5,h6,legend)";
const FAULT = '[aria-invalid="true"],[data-error]:not([hidden],:empty)';

function titleOf(panel: Element): string | undefined {
  return panel.getAttribute("data-tab") ?? panel.querySelector(HEADING)?.textContent?.trim();
}

/** Shows an element's sections one at a time, under a row of tabs. */
export function tabs(binding: ElementBinding): void {
  const { element, given } = binding;
  const { view } = binding;
  const panels = [...element.children].filter(titleOf);
  if (!panels.length) throw binding.misuse("needs children that each have a heading, or a data-tab attribute");
  const selected = (ko.isWriteableObservable(given) ? given : ko.observable(0)) as ko.Observable<number>;
  const buttons = panels.map((panel) => {
    panel.id ||= freshId();
    const button = create("button", { type: "button", role: "tab", id: freshId(), "aria-controls": panel.id });
    if (!panel.matches("fieldset")) panel.setAttribute("role", "tabpanel");
    panel.setAttribute("aria-labelledby", button.id);
    panel.setAttribute("data-panel", "");
    return button;
  });
  const list = binding.part("div", { role: "tablist", class: "kf-tabs" }, ...buttons);
  panels[0]?.before(list);

  const open = (fits: (panel: Element) => unknown): boolean => {
    const index = panels.findIndex(fits);
    if (index >= 0) selected(index);
    return index >= 0;
  };
  const openAt = (node: unknown): boolean => open((panel) => panel.contains(node as Node));
  const openFault = (): boolean => open((panel) => panel.querySelector(FAULT));
  const label = (): void =>
    buttons.forEach((button, at) => {
      const panel = panels[at] as Element;
      const [title, faulty] = [titleOf(panel) ?? "", !!panel.querySelector(FAULT)];
      if (button.textContent !== title) button.textContent = title;
      button.toggleAttribute("data-invalid", faulty);
      setAttribute(button, "aria-label", faulty ? `${title}, ${say(binding.words, "has_errors")}` : null);
    });

  const linked = document.getElementById(location.hash.slice(1));
  if (!openAt(document.activeElement) && !openFault()) openAt(linked);
  whileBound(element, () => {
    const current = panels[selected()] ? Number(selected()) : 0;
    view?.formState.description();
    label();
    buttons.forEach((button, at) => {
      button.ariaSelected = String(at === current);
      button.tabIndex = at === current ? 0 : -1;
      setHidden(panels[at] as Element, at !== current);
    });
  });
  const observer = new MutationObserver(label);
  for (const panel of panels) {
    observer.observe(panel, { subtree: true, childList: true, attributeFilter: ["aria-invalid", "hidden"] });
  }
  binding.onDispose(() => {
    observer.disconnect();
    for (const panel of panels) setHidden(panel, false);
  });

  binding.listen(element, "knockform:reveal", ({ target }) => openAt(target));
  if (view)
    binding.listen<CustomEvent>(view.form, "knockform:failed", ({ detail }) => detail.background || openFault());
  // The browser's own checks, on a form without a model, can only point at a control that shows.
  binding.listen(element, "invalid", () => open((panel) => panel.querySelector(":invalid")), true);
  binding.listen(list, "click", ({ target }) => open((panel) => buttons[panels.indexOf(panel)] === target));
  binding.listen<KeyboardEvent>(list, "keydown", (event) => {
    const at = buttons.indexOf(event.target as HTMLButtonElement);
    const step = getComputedStyle(list).direction === "rtl" ? -1 : 1;
    const index = { ArrowRight: at + step, ArrowLeft: at - step, Home: 0, End: -1 }[event.key];
    if (index === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    const next = (index + buttons.length) % buttons.length;
    selected(next);
    buttons[next]?.focus();
  });
}
