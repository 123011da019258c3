import type { Database } from "../server/database.js";
import { Facts } from "./facts.js";

/** Who last changed a subject, and in which step. */
export interface Write {
  readonly by: string;
  readonly at: number;
}

/** What the database holds, and has held. */
export class StoreLog {
  readonly states: Facts[];
  readonly lastWrites = new Map<string, Write>();

  constructor(private readonly database: Database) {
    this.states = [this.read()];
  }

  get now(): Facts {
    return this.states.at(-1);
  }

  read(): Facts {
    return this.database.read().reduce((facts, trip) => facts.addTrip(trip, trip.owner), new Facts());
  }

  add(state: Facts, write: Write): void {
    for (const subject of state.differences(this.now)) this.lastWrites.set(subject, write);
    this.states.push(state);
  }

  hasHeld(subject: string, value: string | undefined): boolean {
    return this.states.some((state) => state.value(subject) === value);
  }
}
