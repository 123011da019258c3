import { SHARED } from "../server/models.js";
import { hiddenIn } from "./rules.js";

/** A trip or one of its rows, from a page or from the database. */
export interface Item {
  readonly tag: string;
  readonly texts: Record<string, string>;
  readonly files: string[];
  readonly rows: Item[];
  /** What the server has computed for a trip. Nobody gives it, so it is no fact. */
  readonly total?: string;
}

/**
 * One thing that a page shows or the database holds.
 *
 * | Kind          | Subject             | Value                    |
 * | ------------- | ------------------- | ------------------------ |
 * | `row`, `file` | `pier`              | `in monday`              |
 * | `text`        | `text of pier`      | what the field holds     |
 * | `order`       | `first of fort and pier` | the one that comes first |
 */
export interface Fact {
  readonly kind: "row" | "file" | "text" | "order";
  readonly value: string;
  /** The row or trip that it belongs to. A trip, whose kind is `row`, belongs to none. */
  readonly parent?: string;
  readonly trip: string;
}

/** Facts by their subject. A text that a condition hides is blank, and hidden rows and files are left out. */
export class Facts extends Map<string, Fact> {
  /** The trips, rows and files that are there more than once. */
  readonly doubles: string[] = [];
  /** The same with what is hidden, as the page holds it. */
  readonly whole: Facts;
  /** Subjects of texts, `rows of monday` and `files of shared`. */
  private readonly hidden = new Set<string>();

  constructor(isWhole = false) {
    super();
    this.whole = isWhole ? this : new Facts(true);
  }

  /** Whether a condition hides the place of this fact, be the fact there or not. */
  hides(subject: string, { kind, parent }: Fact): boolean {
    return this.hidden.has(kind === "text" ? subject : `${kind === "file" ? "files" : "rows"} of ${parent}`);
  }

  value(subject: string): string | undefined {
    return this.get(subject)?.value;
  }

  /** The subjects on which two sets of facts differ. An order counts only where both have both rows. */
  differences(other: Facts): string[] {
    return [...new Set([...this.keys(), ...other.keys()])].filter((subject) => {
      const [ours, theirs] = [this.get(subject), other.get(subject)];
      return ours?.value !== theirs?.value && ((ours ?? theirs).kind !== "order" || (ours && theirs));
    });
  }

  /** Two visitors may give their own trips one tag, so a trip's name holds its owner's. */
  addTrip(trip: Item, owner: string | null): this {
    const name = trip.tag === SHARED ? SHARED : `${owner}'s trip ${trip.tag}`;
    this.whole.addItem(trip, name, name);
    this.noteHidden(trip, name, trip, false);
    this.doubles.push(...this.whole.doubles.splice(0));
    for (const [subject, fact] of this.whole) {
      if (!this.hides(subject, fact)) this.set(subject, fact);
      else if (fact.kind === "text" && this.has(fact.parent)) this.set(subject, { ...fact, value: "" });
    }
    return this;
  }

  private noteHidden(item: Item, name: string, trip: Item, isHidden: boolean): void {
    const members = isHidden ? Object.keys(item.texts) : hiddenIn(item, trip);
    for (const member of members) this.hidden.add(`${member} of ${name}`);
    for (const row of item.rows) this.noteHidden(row, row.tag, trip, members.includes("rows"));
  }

  private addItem({ texts, files, rows }: Item, name: string, trip: string, parent?: string): void {
    const add = (subject: string, kind: Fact["kind"], value: string, parent?: string) => {
      if (this.has(subject) && (kind === "row" || kind === "file")) this.doubles.push(subject);
      this.set(subject, { kind, value, parent, trip });
    };
    add(name, "row", parent ? `in ${parent}` : "there", parent);
    for (const [field, text] of Object.entries(texts)) add(`${field} of ${name}`, "text", text, name);
    for (const file of files) add(file, "file", `in ${name}`, name);
    for (const [index, row] of rows.entries()) {
      this.addItem(row, row.tag, trip, name);
      for (const { tag } of rows.slice(index + 1)) add(orderOf(row.tag, tag), "order", row.tag, name);
    }
  }
}

export function orderOf(...tags: [string, string]): string {
  return `first of ${tags.sort().join(" and ")}`;
}
