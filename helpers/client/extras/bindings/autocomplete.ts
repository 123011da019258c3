import ko from "knockout";
import { core, say } from "../../core/for-extras.js";
import { create, setAttribute, setHidden, whileBound } from "../../shared/elements.js";
import { type AutocompleteOptions, type Suggestion, searches, suggest } from "./suggestions.js";
import { freshId, typeInto, type Widget } from "./widget.js";

const SEARCH_DELAY = 200;

function optionsOf(widget: Widget, datalist: HTMLDataListElement | null): AutocompleteOptions {
  const { given } = widget;
  const isOptions = !!given && Object.getPrototypeOf(given) === Object.prototype && !("then" in (given as object));
  const options: AutocompleteOptions = isOptions ? given : { source: given === true ? undefined : given };
  if (options.source !== undefined) return options;
  if (!datalist) throw widget.misuse("needs a source, or a list attribute that names a <datalist>");
  return { ...options, source: [...datalist.options].map(({ value }) => value) };
}

/** A form has a live region, and outside one the widget brings its own. */
function announcerOf(widget: Widget): (text: string) => void {
  const { view } = widget;
  if (view) return (text) => core.announce(view.form, text);
  const region = widget.part("div", { role: "status", class: "kf-unseen" });
  widget.element.after(region);
  return (text) => region.replaceChildren(text);
}

/** Makes a text input an ARIA combobox. Its list has the input's name, or with `byCount` is named by its length. */
export function autocomplete(widget: Widget, byCount = false): void {
  const input = widget.control("input", "a text input");
  const announce = announcerOf(widget);
  const datalist = input.list ?? (document.getElementById(input.dataset.list ?? "") as HTMLDataListElement | null);
  const options = (): AutocompleteOptions => optionsOf(widget, datalist);
  const list = widget.part("ul", { id: freshId(), role: "listbox", class: "kf-suggestions", tabindex: "-1" });
  const note = widget.part("div", { class: "kf-suggestions" });
  let shown: readonly Suggestion[] = [];
  let active = -1;
  let search: AbortController | undefined;
  let choosing = false;
  input.after(list, note);
  if (datalist) input.dataset.list = datalist.id;
  const attributes = { role: "combobox", "aria-autocomplete": "list", "aria-controls": list.id, autocomplete: "off" };
  for (const [name, value] of Object.entries({ ...attributes, list: null })) setAttribute(input, name, value);

  const activate = (index: number): void => {
    list.children[active]?.setAttribute("aria-selected", "false");
    active = index;
    const option = list.children[index];
    option?.setAttribute("aria-selected", "true");
    option?.scrollIntoView({ block: "nearest" });
    setAttribute(input, "aria-activedescendant", option?.id ?? null);
  };
  const show = (found: readonly Suggestion[], message = ""): void => {
    shown = found;
    list.replaceChildren(
      ...found.map(({ label }, at) => create("li", { id: `${list.id}-${at}`, role: "option" }, label)),
    );
    list.setAttribute("aria-label", byCount ? message : (input.labels?.[0]?.textContent ?? input.ariaLabel ?? message));
    note.textContent = found.length ? "" : message;
    setHidden(list, !found.length);
    setHidden(note, !note.textContent);
    input.setAttribute("aria-expanded", String(found.length > 0));
    activate(-1);
    if (!message) return;
    const { offsetLeft, offsetTop, offsetWidth, offsetHeight } = input;
    const place = { left: `${offsetLeft}px`, top: `${offsetTop + offsetHeight}px`, width: `${offsetWidth}px` };
    Object.assign((found.length ? list : note).style, place);
    announce(message);
  };
  const close = (): void => {
    search?.abort();
    search = undefined;
    show([]);
  };
  const open = async (typed: boolean): Promise<void> => {
    const now = options();
    const text = input.value.trim();
    if (input.readOnly || text.length < (now.minLength ?? (typed ? 1 : 0))) return close();
    search?.abort();
    search = new AbortController();
    const { signal } = search;
    activate(-1);
    if (typed && searches(now)) await new Promise((resolve) => setTimeout(resolve, now.delay ?? SEARCH_DELAY));
    try {
      const found = signal.aborted ? [] : await suggest(now, text, signal);
      if (!signal.aborted) show(found, say(widget.words, "suggestions", { count: found.length }));
    } catch (error) {
      if (signal.aborted) return;
      show([], say(widget.words, "suggestions_failed"));
      console.error(error);
    }
  };
  const choose = ({ label, value, item }: Suggestion): void => {
    choosing = true;
    typeInto(input, label);
    choosing = false;
    close();
    options().select?.(value, item);
  };

  close();
  whileBound(input, () => {
    ko.unwrap(options().source);
    if (search && !searches(options())) ko.ignoreDependencies(() => open(false));
  });
  widget.onDispose(() => search?.abort());
  widget.listen<InputEvent>(input, "input compositionend", (event) => {
    if (choosing || event.isComposing) return;
    const { select } = options();
    // The text no longer names what was chosen.
    if (ko.isWriteableObservable(select)) select(null);
    if (input === document.activeElement) open(true);
  });
  widget.listen(input, "blur", close);
  // Capturing, so that Enter and Escape reach the list before any other binding on the input.
  const onKey = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const chosen = shown[active];
    if (event.isComposing) return;
    if (step && !shown.length) open(false).then(() => event.altKey || activate(step > 0 ? 0 : shown.length - 1));
    else if (step) activate((Math.max(active, step > 0 ? -1 : 0) + step + shown.length) % shown.length);
    else if (event.key === "Escape" && search) close();
    else if (chosen && (event.key === "Enter" || event.key === "Tab")) choose(chosen);
    else return;
    if (event.key !== "Tab") event.preventDefault();
  };
  widget.listen(input, "keydown", onKey, true);
  widget.listen(list, "mousedown", (event) => event.preventDefault());
  widget.listen(list, "click", ({ target }) => {
    const chosen = shown[[...list.children].indexOf(target as Element)];
    if (chosen) choose(chosen);
  });
}
