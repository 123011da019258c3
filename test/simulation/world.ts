import type { Facts } from "./checker/facts.js";
import { agrees } from "./checker/intentions.js";
import { StoreLog } from "./checker/store-log.js";
import { Network } from "./network.js";
import { application } from "./server/application.js";
import type { Database } from "./server/database.js";
import type { Loopback } from "./server/loopback.js";
import type { Setup } from "./setup.js";
import { Visitor } from "./visitor.js";

/** The milliseconds that any step takes. Timers shorter than this are part of the step that set them. */
const MOMENT = 20;

/** Everything in one run: the application, the network, the visitors and the time. */
export class World {
  readonly network: Network;
  readonly store: StoreLog;
  readonly visitors: Visitor[];
  /** What has happened, for the report of a failure. */
  readonly story: string[] = [];
  time = Date.now();
  step = 0;
  private readonly failures: unknown[] = [];

  constructor(
    readonly setup: Setup,
    readonly database: Database,
    loopback: Loopback,
    visitorsOf = (world: World) => [new Visitor("ann", world), new Visitor("bob", world)],
  ) {
    loopback.app = application(setup, database, (error) => this.fail(error));
    this.network = new Network(loopback, (error) => this.fail(error));
    this.store = new StoreLog(database);
    this.visitors = visitorsOf(this);
  }

  /** Starts a step of the story. */
  tell(text: string): void {
    this.story.push(`${String(++this.step).padStart(3)}. ${text}`);
  }

  /** Adds what came of the step. */
  note(text: string): void {
    this.story.push(`       ${text}`);
  }

  /** Keeps a failure that came up inside a page or the server, where throwing it would not end the run. */
  fail(error: unknown): void {
    this.failures.push(error);
  }

  check(promise: () => void): void {
    try {
      promise();
    } catch (error) {
      this.fail(error);
    }
  }

  noteWrite(stored: Facts, by: string): void {
    const changes = stored
      .differences(this.store.now)
      .map((subject) => `${subject}: ${stored.value(subject) ?? "gone"}`);
    if (stored.doubles.length) changes.push(`a second ${stored.doubles[0]}`);
    if (changes.length) this.note(`stored for ${by}: ${changes.join("; ")}`);
    this.store.add(stored, { by, at: this.step });
    for (const { meant, name, hidByHand } of this.visitors) {
      meant.giveUp((change) => agrees(stored, change));
      if (name !== by && changes.length) hidByHand.clear();
    }
  }

  /** Lets time pass until nothing more happens, has each visitor look, and throws the first failure. */
  async settle(milliseconds = MOMENT): Promise<void> {
    const end = this.time + milliseconds;
    for (;;) {
      await this.network.quiet();
      if (this.failures.length) throw this.failures[0];
      const timers = this.visitors.flatMap(({ tab }) => tab.page?.timers.next ?? []);
      const [timer] = timers.filter(({ at }) => at <= end).sort((a, b) => a.at - b.at);
      if (!timer) break;
      this.time = Math.max(this.time, timer.at);
      timer.run();
    }
    this.time = end;
    for (const visitor of this.visitors) visitor.look();
  }

  async close(): Promise<void> {
    for (const { tab } of this.visitors) await tab.close();
    this.network.close();
    await this.database.close();
  }
}
