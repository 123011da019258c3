import { SHARED } from "../server/models.js";

/** A trip or one of its rows, from a page or from the database. */
export interface Item {
  readonly tag: string;
  readonly texts: Record<string, string>;
  readonly files: string[];
  readonly rows: Item[];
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

/** Facts by their subject. */
export class Facts extends Map<string, Fact> {
  /** The trips, rows and files that are there more than once. */
  readonly doubles: string[] = [];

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
    this.addItem(trip, name, name);
    return this;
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
