import { type Choice, choiceText } from "../../choices.js";
import { LONGEST_SEARCH, type Lookup } from "../../lookup.js";
import type { Field } from "../../shape.js";
import { CANONICAL } from "../../types/cast.js";
import type { ContextUse } from "./context-use.js";
import { fill, type Offer } from "./offer.js";

/** The results of one lookup, for all the fields and rows that have it. */
export class LookupMemo {
  isAsync = false;
  /** The call of `find` that was given each id, by the id's canonical text. */
  private readonly finds = new Map<string, Offer>();
  private readonly indexes = new Map<Offer, Map<string, Choice>>();
  private readonly searches = new Map<string, Offer>();

  constructor(
    private readonly lookup: Lookup,
    readonly use: ContextUse,
  ) {}

  private call(field: Field, call: () => unknown): Offer {
    const offer = fill({}, field, call);
    this.isAsync ||= !!offer.pending;
    return offer;
  }

  /** Calls `find` once, with those of the ids that it has not had. */
  find(wanted: readonly (readonly [Field, id: unknown])[]): void {
    const missing = new Map(wanted.map(([field, id]) => [choiceText(field, id, CANONICAL), id]));
    for (const text of missing.keys()) if (this.finds.has(text)) missing.delete(text);
    const field = wanted[0]?.[0];
    if (!field || !missing.size) return;
    const offer = this.call(field, () => this.lookup.find([...missing.values()], this.use.context));
    for (const text of missing.keys()) this.finds.set(text, offer);
  }

  /** The choices that `find` gave for these ids, which it must have had. */
  offerFor(field: Field, ids: readonly unknown[]): Offer {
    const choices: Choice[] = [];
    for (const text of ids.map((id) => choiceText(field, id, CANONICAL))) {
      const offer = this.finds.get(text) as Offer;
      if (!offer.choices) return offer;
      const index =
        this.indexes.get(offer) ??
        new Map(offer.choices.map((choice) => [choiceText(field, choice.value, CANONICAL), choice]));
      this.indexes.set(offer, index);
      if (index.has(text)) choices.push(index.get(text) as Choice);
    }
    return { choices };
  }

  search(field: Field, typed: string): Offer {
    const text = [...typed.trim().slice(0, 2 * LONGEST_SEARCH)].slice(0, LONGEST_SEARCH).join("").replaceAll("\0", "");
    if (!text) return { choices: [] };
    const offer = this.searches.get(text) ?? this.call(field, () => this.lookup.search(text, this.use.context));
    this.searches.set(text, offer);
    return offer;
  }
}
