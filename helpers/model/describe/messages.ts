import type { Catalogue } from "../catalogue.js";
import type { Member, Shape, Text } from "../shape.js";
import type { Marks } from "../types/marks.js";

/** The codes that one type or rule can give. One that does not list its codes may give any. */
type Codes = readonly unknown[] | undefined;

/** The codes of the date types that cannot come about in this page. */
function unusedCodes({ typing }: Marks, hasDateParts: boolean): unknown[] {
  const { eitherOrder, years } = typing?.date ?? {};
  const { bareClock } = typing?.time ?? typing?.datetime ?? {};
  return [
    !eitherOrder && "ambiguous_date",
    !bareClock && "ambiguous_time",
    !years && "other_calendar",
    !hasDateParts && "incomplete_date",
  ];
}

/** Gathers the messages that a page needs. */
export class PageMessages {
  /** The wording of each code that does not depend on a member. */
  readonly general: Record<string, Text> = {};
  private readonly unused: unknown[];

  constructor(
    private readonly catalogue: Catalogue,
    marks: Marks,
    hasDateParts: boolean,
  ) {
    this.unused = unusedCodes(marks, hasDateParts);
  }

  /** Those of a type's codes that can occur in this page. */
  possible(codes: Codes): Codes {
    return codes?.filter((code) => !this.unused.includes(code));
  }

  /** Adds the general wording of a member's codes, and gives the messages that are worded for that member alone. */
  add(shape: Shape, member: Member | undefined, lists: readonly Codes[]): Record<string, Text> | undefined {
    const { catalogue } = this;
    const own: Record<string, Text> = {};
    const name = member?.name ?? "base";
    for (const code of new Set(["invalid", ...lists.flatMap((codes) => codes ?? catalogue.codes(shape, name))])) {
      if (typeof code !== "string") continue;
      const [general, special] = [catalogue.message(code), catalogue.message(code, shape, name)];
      if (general) this.general[code] = general;
      if (special && special !== general) own[code] = special;
    }
    return Object.keys(own).length ? own : undefined;
  }
}
