import type { ChoiceJson } from "../../../model/wire/choices.js";
import { core, say, type View } from "../../core/for-extras.js";
import { create } from "../../shared/elements.js";
import { SEARCH_DELAY, SuggestionList } from "../../shared/suggestion-list.js";
import { askFor, choicesAt } from "../choices/internals.js";

interface Listeners {
  found(choices: readonly ChoiceJson[]): void;
  choose(choice: ChoiceJson): void;
}

let lists = 0;

/** Turbo and htmx keep a copy of a page's markup, with the list that a lookup had. */
export function removeList(lookup: Element): void {
  for (const part of lookup.querySelectorAll("[data-widget=lookup]")) part.remove();
}

/** Gives a lookup's box the list of what the form's route finds for its text. */
export function searchList(
  view: View,
  input: HTMLInputElement,
  path: string,
  { found, choose }: Listeners,
): SuggestionList<ChoiceJson> {
  // The list has no name of its own, because that of its field would then stand for two elements.
  return new SuggestionList<ChoiceJson>(input, {
    id: `kf-lookup-${++lists}`,
    part: (name, attributes) => create(name, { ...attributes, "data-widget": "lookup" }),
    listen: (...listening) => view.listen(...listening),
    say: (phrase, params) => say(view.formState, phrase, params),
    announce: (text) => core.announce(view.form, text),
    limits: () => ({ minLength: 1, delay: SEARCH_DELAY }),
    async find(text) {
      const answer = await askFor(view, input, "search", { [path]: [text] });
      if (!answer) throw new Error(`knockform: the form's route did not answer a search for ${path}.`);
      const items = choicesAt(answer, path);
      found(items);
      return { items, hasMore: answer.hasMore };
    },
    choose,
  });
}
