import type { Fact, Facts } from "./facts.js";
import { spellingsOf } from "./rules.js";
import type { StoreLog } from "./store-log.js";

/** One change that a visitor made. It has no value if it took a row or a file away. */
export interface Change {
  readonly subject: string;
  readonly value: string | undefined;
  readonly fact: Fact;
  readonly at: number;
  /** What the page showed just before. */
  readonly saw: Facts;
}

const quotes = (text: string, value: string) => text.split(/[\s,]+/).some((word) => spellingsOf(value).includes(word));

/** The record of what one visitor meant. */
export class Intentions {
  readonly changes: Change[] = [];
  /** The questions that the visitor has answered, with a button or by editing. */
  readonly answers: { readonly text: string; readonly at: number }[] = [];
  /** The changes that are neither stored nor given up, by subject. The form must go on showing them. */
  readonly unsaved = new Map<string, Change>();
  /** The subjects of unsaved changes that the visitor has hidden. They stay in the form, and no save stores them. */
  readonly hidden = new Set<string>();
  /** The notes that have told the visitor of a choice that is not available. */
  readonly notes = new Set<string>();

  constructor(private readonly store: StoreLog) {}

  add(change: Change): void {
    const { subject, value, fact } = change;
    this.changes.push(change);
    this.unsaved.delete(subject);
    // Going back to a value that was stored may leave the form unchanged, and a merge may then replace it.
    const goesBack = value === undefined ? !this.store.now.has(subject) : this.store.hasHeld(subject, value);
    // A merge may put a new row anywhere among rows that someone else has moved.
    const placesNewRow = fact.kind === "order" && !this.store.now.has(subject);
    if (!goesBack && !placesNewRow) this.unsaved.set(subject, change);
  }

  giveUp(which: (change: Change) => boolean): void {
    for (const change of this.unsaved.values()) if (which(change)) this.unsaved.delete(change.subject);
  }

  gave(subject: string, value: string | undefined, since = 0): boolean {
    return this.changes.some((each) => each.subject === subject && each.value === value && each.at >= since);
  }

  answeredAbout(value: string): boolean {
    return this.answers.some(({ text }) => quotes(text, value));
  }

  wasToldOf(value: string): boolean {
    return [...this.notes].some((text) => quotes(text, value));
  }

  /** A question about a row or an order quotes no value, so any answer may have been to that one. */
  answeredSince(at: number): boolean {
    return this.answers.some((answer) => answer.at >= at);
  }
}

/** Whether a page or the database agrees with a change. An order is moot once one of its rows has gone. */
export function agrees(facts: Facts, { subject, value, fact }: Change): boolean {
  return facts.value(subject) === value || (fact.kind === "order" && !facts.has(subject));
}

/** Whatever a gesture brought into the form. */
export const whatCame = (after: Facts, before: Facts) =>
  [...after].flatMap(([subject, { value }]): [string, string][] => (before.has(subject) ? [] : [[subject, value]]));
