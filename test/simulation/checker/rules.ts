/** What the changing model means, written again without the product's code. */
import type { Item } from "./facts.js";

export const COUNTRIES = ["north", "south", "west"];
/** Whether one subject is a field that may decide if another is in the form. */
export function decides(decider: string, subject: string): boolean {
  if (subject.startsWith("permit of ")) return decider === subject.replace("permit", "country");
  return /^(abroad|kind) of /.test(decider) || (decider.startsWith("cover of ") && /^(policy|claim) of /.test(subject));
}

/** The members of an item that do not count. `rows` stands for its list of rows. */
export function hiddenIn(item: Item, trip: Item): string[] {
  const { kind } = item.texts;
  const { abroad, cover, country } = trip.texts;
  return [
    ...(abroad === "No" ? ["visa", "files", "border", "customs", "cover"] : []),
    ...(abroad === "No" || cover !== "full" ? ["policy", "claim"] : []),
    ...(country === "north" ? [] : ["permit"]),
    ...(kind === undefined || kind === "rest" ? [] : ["hotel"]),
    ...(kind === undefined || kind === "tour" ? [] : ["rows", "guide", "claim"]),
  ];
}

/** Every country has `coast`, and the west has nothing else. */
export function regionsOf(country: unknown): string[] {
  const own = country === "west" ? [] : [1, 2, 3, 4].map((number) => `${country}-${number}`);
  return COUNTRIES.includes(country as string) ? [...own, "coast"] : [];
}

/** Guides 1 to 6 are everyone's. Each visitor has two more, whose names nobody else may learn by searching. */
export const GUIDES = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10].map((id) => {
  const owner = id > 8 ? "bob" : id > 6 ? "ann" : undefined;
  return { id, owner, name: `${owner ?? "any"}-guide-${id}` };
});
export const guidesOf = (user: string | undefined) => GUIDES.filter(({ owner }) => !owner || owner === user);
export const guideName = (id: unknown) => GUIDES.find((guide) => String(guide.id) === String(id))?.name;

/** A code is typed in capitals and stored without. The one that was stored first has some, and must keep them. */
export const normalized = (code: string) => code.replace(/^(ANN|BOB)-.*/, (typed) => typed.toLowerCase());

/** The days, the stops that count, and whether a visa does. */
export function totalOf(trip: Item): string {
  const stops = trip.rows.flatMap((day) => (hiddenIn(day, trip).includes("rows") ? [] : day.rows));
  const hasVisa = !!trip.texts.visa && !hiddenIn(trip, trip).includes("visa");
  return `${trip.rows.length}/${stops.length}/${hasVisa ? "visa" : "none"}`;
}

/** The ways in which a question or a note may quote a value. */
export function spellingsOf(value: string): string[] {
  const guide = GUIDES.find(({ name }) => name === value);
  return value ? [value, value.toUpperCase(), ...(guide ? [String(guide.id)] : [])] : ["(empty)"];
}
