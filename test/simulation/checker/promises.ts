import { SHARED } from "../server/models.js";
import type { Facts } from "./facts.js";
import { agrees, type Intentions } from "./intentions.js";
import { decides } from "./rules.js";
import type { StoreLog } from "./store-log.js";

const PROMISES = {
  untouched: "Untouched stays",
  shown: "What is shown is saved",
  true: '"Saved" is true',
  once: "Once",
  unasked: "Nobody is overwritten unasked",
  private: "Nobody sees another's data",
};

/** A broken promise. Its `kind` holds nothing of the run, so that failures can be grouped by it. */
export class Broken extends Error {
  readonly kind: string;

  constructor(promise: keyof typeof PROMISES, how: string, detail: string) {
    super(detail);
    this.kind = `${PROMISES[promise]}: ${how}`;
  }
}

/** Whose doing is checked, and against what. */
export interface Party {
  readonly name: string;
  readonly meant: Intentions;
  readonly store: StoreLog;
}

const quote = (value: string | undefined) => (value === undefined ? "absent" : `"${value}"`);

export function checkOnce(stored: Facts): void {
  const [subject] = stored.doubles;
  if (!subject) return;
  const { kind, parent } = stored.get(subject);
  throw new Broken("once", `a ${parent ? kind : "record"} is stored twice`, `${subject} is stored twice`);
}

/** Each change that a visitor's request made must be one that they meant, made in sight of what it replaces. */
export function checkWrite({ name, meant, store }: Party, after: Facts): void {
  const before = store.now;
  for (const subject of before.differences(after)) {
    const [was, is] = [before.value(subject), after.value(subject)];
    const fact = before.get(subject) ?? after.get(subject);
    const { kind, parent } = fact;
    const last = store.lastWrites.get(subject);
    const isTheirs = !!last && last.by !== name;
    const answered = meant.answeredSince(last?.at ?? 0);
    const detail = `${name}'s save changed ${subject} from ${quote(was)} to ${quote(is)}`;
    const demand = (holds: boolean, how: string) => {
      if (holds) return;
      throw isTheirs
        ? new Broken("unasked", how, `${detail}, over ${last.by}'s save`)
        : new Broken("untouched", how, detail);
    };
    const sawIt = (which) => meant.changes.some((change) => which(change) && change.saw.value(subject) === was);

    if (parent && !after.has(parent)) {
      // A visitor who typed over a value before removing its row has seen it too.
      const removedIt = sawIt(
        (change) => change.value === undefined || change.subject === subject || decides(change.subject, subject),
      );
      // A member that their save had only hidden holds nothing of theirs.
      demand(
        !isTheirs || removedIt || answered || before.hides(subject, fact),
        "a row was removed with changes that the visitor never saw",
      );
    } else if (parent && !before.has(parent)) {
      // It came with its row, and the row is checked.
    } else if (after.hides(subject, fact)) {
      // The model clears it, and the change that hid it is checked as any other.
      const hidIt = sawIt((change) => decides(change.subject, subject) || change.subject === subject);
      demand(!isTheirs || hidIt || answered, "a condition cleared what the visitor never saw");
    } else if (subject.startsWith("region of") && !meant.gave(subject, is) && !meant.answeredAbout(is)) {
      // A region goes with its country, and comes back with it.
      const leftIt = (region) =>
        meant.changes.some(
          (change) => change.subject === `country of ${parent}` && change.saw.value(subject) === region,
        );
      const knew = (region) => leftIt(region) || meant.wasToldOf(region) || meant.answeredAbout(region);
      const replacedIt = sawIt((change) => change.subject === subject);
      demand((!is || knew(is)) && (!was || knew(was) || replacedIt), "a region changed without a word");
    } else if (kind === "order") {
      // A row that the page lacked when the visitor arranged its list has to go somewhere.
      const arranged = meant.changes.some(({ fact, saw }) => fact.parent === parent && !saw.has(subject));
      demand(meant.gave(subject, is) || arranged || answered, "rows changed places");
    } else if (kind === "text") {
      // To keep one's own side of a condition is to keep what it showed, which the other's save had cleared.
      const showedIt = answered && before.hides(subject, fact);
      const keptIt = showedIt && meant.changes.some(({ saw }) => saw.value(subject) === is);
      const meantIt = meant.gave(subject, is) || meant.answeredAbout(is) || keptIt;
      demand(meantIt, "a field got a value that the visitor did not type");
      const knew = sawIt((change) => change.subject === subject) || meant.answeredAbout(was);
      demand(!isTheirs || knew || showedIt, "a value that the visitor never saw was replaced");
    } else if (is === undefined) {
      demand(meant.gave(subject, is) || (kind === "row" && answered), `a ${kind} was removed`);
    } else {
      demand(meant.gave(subject, is, isTheirs ? last.at : 0) || answered, `a ${kind} came back`);
    }
  }
}

export function checkStillShown({ name, meant }: Party, shown: Facts, isAsked: boolean): void {
  for (const change of meant.unsaved.values()) {
    const { subject, value, fact } = change;
    const what = `${shown.hides(subject, fact) ? "a hidden" : "an unsaved"} ${value === undefined ? "removal" : fact.kind}`;
    const detail = `${name} made ${subject} ${quote(value)}, and the form has ${quote(shown.whole.value(subject))}`;
    if (!agrees(shown.whole, change)) throw new Broken("shown", `${what} left the form`, detail);
    if (value && fact.kind !== "order" && shown.hides(subject, fact) && !meant.hidden.has(subject) && !isAsked)
      throw new Broken("shown", "another's save hid an unsaved change, and nobody asked", detail);
  }
}

/** What a form showed when it sent a request, and what the database held once the server had handled that. */
export interface Submission {
  readonly shown: Facts;
  readonly at: number;
  stored?: Facts;
}

/** `showing` is the form after it said "Saved". A native save leaves none. */
export function checkSaved({ name, meant, store }: Party, submission: Submission, showing?: Facts): void {
  const { shown, stored = store.now } = submission;
  const [trip] = shown.keys();
  for (const subject of shown.differences(stored)) {
    const value = shown.value(subject);
    if ((shown.get(subject) ?? stored.get(subject)).trip !== trip) continue;
    // The record may have moved on since the submission was stored. That is no lie if the form shows it, or if
    // someone else changed what this visitor had left alone.
    const isUnsaved = meant.unsaved.has(subject) && meant.unsaved.get(subject).value === value;
    const showsNewer = !!showing && showing.value(subject) !== value;
    const { by = name } = store.lastWrites.get(subject) ?? {};
    const leftAlone = by !== name && (by === COLLEAGUE || !meant.gave(subject, value));
    // A request names no stored file that it keeps and no row that it lacks. When a browser posts an old one again, it
    // says nothing of what the visitor has done about those since.
    const { kind, parent } = shown.get(subject) ?? stored.get(subject);
    const thing = kind === "text" && !shown.has(parent) ? parent : subject;
    const isUnnamed = (kind === "file" || value === undefined) && !meant.gave(subject, value);
    const cameLater = isUnnamed && meant.gave(thing, stored.value(thing), submission.at + 1);
    if (!isUnsaved && (showsNewer || leftAlone || cameLater)) continue;
    const detail = `${name} sent ${subject} as ${quote(value)}, and the store held ${quote(stored.value(subject))}`;
    throw new Broken("true", stored.has(trip) ? "the store held something else" : "no record was made", detail);
  }
}

export function checkNothingUnsaved({ name, meant }: Party, when: string): void {
  const subject = [...meant.unsaved.keys()].find((each) => !meant.hidden.has(each));
  if (subject) throw new Broken("true", `a change is unsaved ${when}`, `${name}'s change to ${subject} is not stored`);
}

/** Whoever saves a row by itself. That leaves the trip's version as it is. */
export const COLLEAGUE = "colleague";

/** A word that one person typed starts with their name. Others may see it only once it has been in the shared trip. */
export function checkPrivate({ name, store }: Party, text: string, where: string): void {
  for (const [word, author] of text.matchAll(/\b(ann|bob)-[a-z]+-\d+/g)) {
    const isShared = (state: Facts) =>
      [...state].some(([subject, { trip, value }]) => trip === SHARED && (subject === word || value === word));
    if (author === name || store.states.some(isShared)) continue;
    throw new Broken("private", `it is in ${where}`, `${name} was given "${word}"`);
  }
}
