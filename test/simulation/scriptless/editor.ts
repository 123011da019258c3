import { expect } from "vitest";
import { press, readScreen, type Screen, type ShownItem } from "../browser/screen.js";
import { Tab } from "../browser/tab.js";
import { checkHiding } from "../checker/changing.js";
import { Facts, type Item } from "../checker/facts.js";
import { hiddenIn, totalOf } from "../checker/rules.js";
import type { Fate } from "../network.js";
import type { World } from "../world.js";

export const itemsOf = (item: Item): Item[] => [item, ...item.rows.flatMap(itemsOf)];
export const factsOf = (trip: Item) => new Facts().addTrip(trip, "ann");

export function expectSame(found: Facts, meant: Facts, where: string): void {
  const describe = (subject: string) => `${subject} is "${found.value(subject)}", not "${meant.value(subject)}"`;
  expect([...found.differences(meant).map(describe), ...found.doubles], where).toEqual([]);
}

/** What someone else has saved, and the editor has not yet been told. */
export interface OtherSave {
  /** The words that a page without the script must show of it. */
  word(): string | RegExp;
  /** Takes it into what the editor means, and into the page if no script does. False if they keep their own. */
  adopt(): Promise<boolean>;
}

/**
 * One visitor who knows exactly what the form should hold. `trip` is that, with what is hidden. It is changed by the
 * moves alone, and never read from a page, so it comes out the same with the script and without.
 */
export class Editor {
  readonly name = "ann";
  readonly tab: Tab;
  trip: Item;
  /** What the tables must hold. */
  stored?: Facts;
  otherSave?: OtherSave;
  step = "about";
  private words = 0;

  constructor(
    readonly world: World,
    readonly hasScript: boolean,
  ) {
    const ignore = () => undefined;
    const watch = () => ({ handled: ignore, landed: ignore });
    const watcher = { sending: watch, asking: watch, received: ignore, arrived: ignore, pressedSave: ignore };
    const failed = (error: unknown) => world.fail(error);
    this.tab = new Tab(world.network, () => world.time, { ...watcher, saidSaved: ignore, failed });
    this.tab.runsScripts = hasScript;
    this.tab.signIn(this.name);
  }

  get screen(): Screen {
    const screen = readScreen(this.tab.page);
    if (!screen) throw new Error(`The form has gone: ${this.tab.entry.answer.text.slice(0, 300)}`);
    // A day without a control for its kind says it only by the members that it shows.
    for (const { tag, texts } of screen.trip.rows)
      texts.kind ??= this.trip?.rows.find((day) => day.tag === tag)?.texts.kind;
    return screen;
  }

  look(): void {}

  newWord(kind: string): string {
    return `ann-${kind}-${++this.words}`;
  }

  shown(item: Item): ShownItem {
    return itemsOf(this.screen.trip).find(({ tag }) => tag === item.tag) as ShownItem;
  }

  counts(item: Item, member: string): boolean {
    const day = this.trip.rows.find(({ rows }) => rows.includes(item));
    return !hiddenIn(item, this.trip).includes(member) && (!day || this.counts(day, "rows"));
  }

  /** Long enough for the script to ask the server and hear from it. */
  async settle(): Promise<void> {
    await this.world.settle(1000);
  }

  async press(button: HTMLElement, fate?: Fate): Promise<void> {
    this.tab.fates = fate ? [fate] : [];
    press(button);
    await this.settle();
    this.tab.fates = [];
  }

  private get steps(): string[] {
    const hasPapers = this.counts(this.trip, "visa") || this.counts(this.trip, "permit");
    return ["about", ...(hasPapers ? ["papers"] : []), "days", "review"];
  }

  stepButton(intent: string): HTMLElement | undefined {
    return this.screen.steps?.buttons.find(({ value }) => value === intent);
  }

  /** Presses Next, Back, Change or an entry of the progress list. */
  async turn(button: HTMLButtonElement): Promise<void> {
    const by = { next: 1, back: -1 }[button.value];
    this.step = by ? this.steps[this.steps.indexOf(this.step) + by] : button.value.replace("step:", "");
    this.world.note(`presses ${button.value}`);
    await this.press(button);
    this.check();
    this.checkRenewed();
  }

  /** Goes by Next or Back to a step. False if the form skips it. */
  async turnTo(step: string): Promise<boolean> {
    if (!this.world.setup.steps) return true;
    const { steps } = this;
    while (steps.includes(step) && this.step !== step)
      await this.turn(this.stepButton(steps.indexOf(step) > steps.indexOf(this.step) ? "next" : "back"));
    return this.step === step;
  }

  /** Holds the page and the tables against what was meant. */
  check(): void {
    const { screen, trip, world } = this;
    expect(screen.steps?.open ?? [this.step], "the open step").toEqual([this.step]);
    expectSame(factsOf(screen.trip).whole, factsOf(trip).whole, "the form");
    expectSame(world.store.read(), this.stored, "the tables");
    if (this.hasScript) checkHiding(this, screen);
    for (const item of itemsOf(trip)) {
      const { unseen } = itemsOf(screen.trip).find(({ tag }) => tag === item.tag);
      expect(
        [...unseen].filter((member) => this.counts(item, member)),
        `what is hidden in ${item.tag}`,
      ).toEqual([]);
    }
  }

  /** The total and the review are those of the form whenever the server has just rendered it. */
  checkRenewed(): void {
    const { screen, trip } = this;
    if (!this.otherSave) expect(screen.trip.total, "the total").toBe(totalOf(trip));
    if (this.step !== "review") return;
    const wordsIn = (text: string) =>
      [...new Set(text.toLowerCase().match(/(ann-[a-z]+|any-guide|old|north|south)-\d+/g))].sort();
    const meant = [...factsOf(trip)].flatMap(([subject, { value }]) => [subject, value]);
    expect(
      wordsIn(
        screen.review
          .map((part) => part.innerHTML)
          .join("")
          .replace(/<.*?>/g, " "),
      ),
      "the review",
    ).toEqual(wordsIn(meant.join(" ")));
  }
}
