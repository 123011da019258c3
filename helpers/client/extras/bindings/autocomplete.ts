import ko from "knockout";
import { core, say } from "../../core/for-extras.js";
import { whileBound } from "../../shared/elements.js";
import { SEARCH_DELAY, SuggestionList } from "../../shared/suggestion-list.js";
import { typeInto } from "../../shared/type-into.js";
import { type AutocompleteOptions, type Suggestion, searches, suggest } from "./suggestions.js";
import { freshId, type Widget } from "./widget.js";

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

/** Suggests values for a text input. */
export function autocomplete(widget: Widget): void {
  const input = widget.control("input", "a text input");
  const datalist = input.list ?? (document.getElementById(input.dataset.list ?? "") as HTMLDataListElement | null);
  const options = (): AutocompleteOptions => optionsOf(widget, datalist);
  let choosing = false;
  if (datalist) input.dataset.list = datalist.id;
  const list = new SuggestionList<Suggestion>(input, {
    id: freshId(),
    part: (name, attributes) => widget.part(name, attributes),
    listen: (...listening) => widget.listen(...listening),
    say: (phrase, params) => say(widget.words, phrase, params),
    announce: announcerOf(widget),
    name: () => input.labels?.[0]?.textContent ?? input.ariaLabel,
    limits(typed) {
      const now = options();
      const delay = searches(now) ? (now.delay ?? SEARCH_DELAY) : undefined;
      return { minLength: now.minLength ?? (typed ? 1 : 0), delay };
    },
    find: async (text, signal) => ({ items: await suggest(options(), text, signal) }),
    choose({ label, value, item }) {
      choosing = true;
      typeInto(input, label);
      choosing = false;
      options().select?.(value, item);
    },
  });
  whileBound(input, () => {
    ko.unwrap(options().source);
    if (list.isOpen && !searches(options())) ko.ignoreDependencies(() => list.open(false));
  });
  widget.onDispose(() => list.close());
  widget.listen<InputEvent>(input, "input compositionend", (event) => {
    if (choosing || event.isComposing) return;
    const { select } = options();
    // The text no longer names what was chosen.
    if (ko.isWriteableObservable(select)) select(null);
    if (input === document.activeElement) list.open(true);
  });
}
