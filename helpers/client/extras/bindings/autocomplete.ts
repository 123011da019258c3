import ko from "knockout";
import { core, say } from "../../core/for-extras.js";
import { whileBound } from "../../shared/elements.js";
import { SEARCH_DELAY, SuggestionList } from "../../shared/suggestion-list.js";
import { typeInto } from "../../shared/type-into.js";
import { type ElementBinding, freshId } from "./element-binding.js";
import { type AutocompleteOptions, type Suggestion, searches, suggest } from "./suggestions.js";

function optionsOf(binding: ElementBinding, datalist: HTMLDataListElement | null): AutocompleteOptions {
  const { given } = binding;
  const isOptions = !!given && Object.getPrototypeOf(given) === Object.prototype && !("then" in (given as object));
  const options: AutocompleteOptions = isOptions ? given : { source: given === true ? undefined : given };
  if (options.source !== undefined) return options;
  if (!datalist) throw binding.misuse("needs a source, or a list attribute that names a <datalist>");
  return { ...options, source: [...datalist.options].map(({ value }) => value) };
}

/** A form has a live region, and outside one the binding brings its own. */
function announcerOf(binding: ElementBinding): (text: string) => void {
  const { view } = binding;
  if (view) return (text) => core.announce(view.form, text);
  const region = binding.part("div", { role: "status", class: "kf-unseen" });
  binding.element.after(region);
  return (text) => region.replaceChildren(text);
}

/** Suggests values for a text input. */
export function autocomplete(binding: ElementBinding): void {
  const input = binding.control("input", "a text input");
  const datalist = input.list ?? (document.getElementById(input.dataset.list ?? "") as HTMLDataListElement | null);
  const options = (): AutocompleteOptions => optionsOf(binding, datalist);
  let choosing = false;
  if (datalist) input.dataset.list = datalist.id;
  const list = new SuggestionList<Suggestion>(input, {
    id: freshId(),
    part: (name, attributes) => binding.part(name, attributes),
    listen: (...listening) => binding.listen(...listening),
    say: (phrase, params) => say(binding.words, phrase, params),
    announce: announcerOf(binding),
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
  binding.onDispose(() => list.close());
  binding.listen<InputEvent>(input, "input compositionend", (event) => {
    if (choosing || event.isComposing) return;
    const { select } = options();
    // The text no longer names what was chosen.
    if (ko.isWriteableObservable(select)) select(null);
    if (input === document.activeElement) list.open(true);
  });
}
