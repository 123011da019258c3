import { press, readScreen, type Screen } from "./browser/screen.js";
import { type Answer, type Arrival, type Entry, Tab, type Watch, type Watcher } from "./browser/tab.js";
import { checkHiding, checkTables } from "./checker/changing.js";
import { Facts } from "./checker/facts.js";
import { agrees, Intentions } from "./checker/intentions.js";
import * as promises from "./checker/promises.js";
import type { StoreLog } from "./checker/store-log.js";
import { PUBLIC_FORM } from "./server/application.js";
import type { World } from "./world.js";

/** A person at a browser. They note what they mean and what they are told, and hold each promise against that. */
export class Visitor implements Watcher {
  readonly tab: Tab;
  readonly store: StoreLog;
  readonly meant: Intentions;
  /** The form that the visitor was last on, which is the one that must keep their unsaved changes. */
  lastForm?: Entry;
  timesToldSaved = 0;
  /** The trips and rows that a new form showed, unchanged since it was sent, when the visitor saw its save succeed. */
  readonly sawCreated = new Set<string>();
  /** What the visitor has hidden on this page since they last pressed Save. It must be back when they show it again. */
  readonly hidByHand = new Map<string, string>();
  /** Whether the page has met a refusal, after which it does not ask again by itself. */
  wasRefused = false;
  private pressedSaveAt = -1;
  private lastSent?: promises.Submission;
  /** The native submit that the tab's page answers. */
  private submitted?: promises.Submission;
  private toldSaved?: promises.Submission;
  private arrival?: Arrival;
  private words = 0;

  constructor(
    readonly name: string,
    readonly world: World,
  ) {
    this.store = world.store;
    this.meant = new Intentions(world.store);
    this.tab = new Tab(world.network, () => world.time, this);
    this.tab.signIn(name);
  }

  get screen(): Screen | undefined {
    return readScreen(this.tab.page);
  }

  /** A word that nobody has typed before. */
  newWord(kind: string): string {
    return `${this.name}-${kind}-${++this.words}`;
  }

  factsOn(screen = this.screen): Facts {
    return screen ? new Facts().addTrip(screen.trip, this.name) : new Facts();
  }

  /**
   * Does something to the form, and notes what it meant: a value for each subject, or undefined for one that is to go.
   * A question that goes away meanwhile has been answered.
   */
  does(gesture: () => void, meaning: (after: Facts, before: Facts) => [string, string | undefined][] = () => []): void {
    const { step: at } = this.world;
    const before = this.screen;
    const saw = this.factsOn(before);
    gesture();
    const after = this.screen;
    const shown = this.factsOn(after);
    for (const { text } of before.questions) {
      if (!after.questions.some((each) => each.text === text)) this.meant.answers.push({ text, at });
    }
    for (const [subject, value] of [...meaning(shown.whole, saw.whole), ...this.revealed(saw, shown)]) {
      const fact = shown.whole.get(subject) ?? saw.whole.get(subject);
      if (!fact) throw new promises.Broken("shown", "a change had no effect", `${subject} is not in the form`);
      this.meant.add({ subject, value, fact, at, saw });
    }
    for (const { subject, fact } of this.meant.unsaved.values()) {
      if (shown.hides(subject, fact)) this.meant.hidden.add(subject);
    }
  }

  /** What a gesture has brought out of hiding. The visitor sees it come, and so means it. */
  private revealed(before: Facts, after: Facts): [string, string][] {
    const { hidByHand, store, name } = this;
    for (const [subject, fact] of before) {
      const isMine = [undefined, name].includes(store.lastWrites.get(subject)?.by);
      const goes = after.hides(subject, fact) && !before.hides(subject, fact);
      // A stored file is deleted by the save that finds it hidden.
      if (goes && isMine && fact.value && fact.kind !== "file") hidByHand.set(subject, fact.value);
    }
    const came = [...after].filter(([subject, fact]) => before.hides(subject, fact) && !after.hides(subject, fact));
    for (const [subject, { value }] of came) {
      const held = hidByHand.get(subject) ?? value;
      const detail = `${name} hid ${subject} as "${held}", and it came back as "${value}"`;
      if (held !== value) throw new promises.Broken("shown", "what was hidden did not come back", detail);
      hidByHand.delete(subject);
    }
    return came.flatMap(([subject, { value }]) => (value ? [[subject, value]] : []));
  }

  /** Goes by the progress list to the step that has an element. False if the form does not let the visitor get there. */
  async turnTo(target: Element | undefined): Promise<boolean> {
    if (!target || !this.world.setup.steps) return true;
    const step = target.closest("[data-step]")?.getAttribute("data-step") ?? "review";
    const isThere = () =>
      target.ownerDocument === this.tab.page?.window.document && !!this.screen.steps.open.includes(step);
    const button = this.screen.steps.buttons.find(({ value }) => value === `step:${step}`);
    if (isThere() || !button) return isThere();
    const fates = this.tab.fates.splice(0);
    press(button);
    await this.world.settle();
    this.tab.fates = fates;
    this.world.note(`${this.name} turns to ${step}${isThere() ? "" : `, and is at ${this.screen?.steps.open}`}`);
    return isThere();
  }

  /** The form is for another record from here on. */
  forgetForm(): void {
    this.meant.giveUp(() => true);
    this.hidByHand.clear();
  }

  /** Hears of every press of Save. If that save succeeds, the page may let go of what is hidden. */
  pressedSave(): void {
    this.pressedSaveAt = this.world.step;
    this.hidByHand.clear();
  }

  /** After something by which a visitor knowingly lets changes go. */
  giveUpWhatIsGone(): void {
    const shown = this.factsOn();
    this.meant.giveUp((change) => change.fact.trip !== [...shown.keys()][0] || !agrees(shown.whole, change));
  }

  /** A visitor who presses Save knows that what they have hidden goes. */
  private giveUpHidden({ shown }: promises.Submission): void {
    const { meant, pressedSaveAt } = this;
    meant.giveUp(
      ({ subject, fact, at }) => at <= pressedSaveAt && shown.hides(subject, fact) && meant.hidden.has(subject),
    );
  }

  /** Looks at the page, once it has come to rest. */
  look(): void {
    const { screen, arrival, toldSaved } = this;
    const shown = this.factsOn(screen);
    this.arrival = this.toldSaved = undefined;
    const { meant } = this;
    if (toldSaved) this.giveUpHidden(toldSaved);
    if (toldSaved) promises.checkSaved(this, toldSaved, screen && !arrival ? shown : undefined);
    if (toldSaved && arrival === "opened") promises.checkNothingUnsaved(this, "when the script leaves the form");
    if (!screen) return;
    if (arrival) this.carryOver(arrival, shown);
    for (const { note } of screen.items) if (note) meant.notes.add(note);
    // A region that its country lacks is taken out with a note.
    meant.giveUp(({ subject, value }) => subject.startsWith("region of") && !!value && meant.wasToldOf(value));
    for (const { subject, fact } of meant.unsaved.values())
      if (!shown.hides(subject, fact)) meant.hidden.delete(subject);
    checkHiding(this, screen, false);
    const words = [...shown.whole].flatMap(([subject, { value }]) => [subject, value]);
    promises.checkPrivate(this, [...words, ...screen.questions.map(({ text }) => text)].join(" "), "the form");
    promises.checkStillShown(this, shown, screen.questions.length > 0);
    if (screen.autosave === "saved") promises.checkNothingUnsaved(this, 'while autosave says "Saved"');
  }

  /** Decides which unsaved changes a form that has just come must still show. */
  private carryOver(how: Arrival, shown: Facts): void {
    const { entry } = this.tab;
    const { lastForm, meant } = this;
    const [trip] = shown.keys();
    const isNewForm = (each?: Entry) => !/\/trips\/\d/.test(each?.request.url.pathname ?? "");
    const keepsDrafts = (each?: Entry) => this.world.setup.drafts && !each?.request.url.href.endsWith(PUBLIC_FORM);
    // A draft belongs to a stored record, or else to the new form.
    const hasDraft = ({ fact }) =>
      isNewForm(entry) ? !this.store.now.has(fact.trip) : fact.trip === trip && !isNewForm(lastForm);
    const restoresDraft = keepsDrafts(entry) && keepsDrafts(lastForm) && [...meant.unsaved.values()].every(hasDraft);
    const isBack = entry === lastForm && (how === "resumed" || how === "loaded by Back");
    const isAfresh = how === "reloaded" || how === "opened";
    if (how !== "resumed") meant.giveUp(({ fact, value }) => fact.kind === "file" && value !== undefined);
    // What was typed after a native submit had left is in no reply to it.
    const isAnswer = how === "submitted";
    if (isAnswer) meant.giveUp((change) => !agrees(this.submitted.shown.whole, change));
    if (!(isBack || isAnswer || (isAfresh && restoresDraft))) this.giveUpWhatIsGone();
    this.lastForm = entry;
  }

  sending(savesByScript: boolean): Watch {
    const { world } = this;
    const submission: promises.Submission = { shown: this.factsOn(), at: world.step };
    const [creates, changes] = [this.screen?.creates, this.meant.changes.length];
    if (savesByScript) this.lastSent = submission;
    const handled = () => {
      const stored = this.store.read();
      world.check(() => promises.checkOnce(stored));
      world.check(() => promises.checkWrite(this, stored));
      if (world.setup.changing) world.check(() => checkTables(this, world.database.read()));
      if (stored.differences(this.store.now).length) this.giveUpHidden(submission);
      world.noteWrite(stored, this.name);
      submission.stored = stored;
    };
    const landed = ({ text, redirected }: Answer) => {
      this.submitted = submission;
      if (!redirected || !text.includes('role="status"')) return;
      this.saidSaved(submission);
      if (creates && changes === this.meant.changes.length)
        for (const name of submission.shown.keys()) this.sawCreated.add(name);
    };
    return { handled, landed };
  }

  asking(): Watch {
    const handled = () => {
      const stored = this.store.read();
      const subject = stored.differences(this.store.now)[0] ?? stored.doubles[0];
      if (subject) this.failed(new promises.Broken("untouched", "a question saved", `${this.name} stored ${subject}`));
    };
    return { handled, landed: () => undefined };
  }

  received(text: string): void {
    if (text === "Error 401") this.wasRefused = true;
    this.world.check(() => promises.checkPrivate(this, text, "a reply"));
  }

  arrived(how: Arrival): void {
    const { answer, request } = this.tab.entry;
    this.arrival = how;
    if (how !== "resumed") this.hidByHand.clear();
    this.world.note(`${this.name} is at ${request.url.pathname} (${how}, ${answer?.status ?? "no reply"})`);
    if (answer?.status !== 403) return;
    this.failed(new promises.Broken("private", "a visitor is sent to another's record", `${this.name} got a 403`));
  }

  saidSaved(submission = this.lastSent ?? { shown: this.factsOn(), at: this.world.step }): void {
    this.toldSaved = submission;
    this.timesToldSaved++;
    this.world.note(`${this.name} is told that it is saved`);
  }

  failed(error: unknown): void {
    this.world.fail(error);
  }
}
