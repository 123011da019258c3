/** What the promises mean for a form with conditions, dependent choices, a lookup, and values that the server makes. */
import { placesOf, type Screen, type ShownItem } from "../browser/screen.js";
import { Facts, type Item } from "./facts.js";
import { Broken, type Party } from "./promises.js";
import { guidesOf, hiddenIn, normalized, regionsOf, totalOf } from "./rules.js";

function demand(holds: boolean, how: string, detail: string, promise: "true" | "shown" | "private" = "true"): void {
  if (!holds) throw new Broken(promise, how, detail);
}

/** Whatever was sent, the tables hold only what the model allows. */
export function checkTables({ name, store }: Party, trips: (Item & { owner: string | null })[]): void {
  for (const trip of trips) {
    const facts = new Facts().addTrip(trip, trip.owner);
    const [title] = facts.keys();
    for (const subject of facts.differences(facts.whole)) {
      demand(false, "a hidden member is stored", `${subject} is "${facts.whole.value(subject)}"`);
    }
    for (const item of [trip, ...trip.rows]) {
      const { country, region, guide } = item.texts;
      const place = item === trip ? title : item.tag;
      const isKept = (field: string) => store.now.value(`${field} of ${place}`) === item.texts[field];
      const fits = !region || regionsOf(country).includes(region) || (isKept("country") && isKept("region"));
      demand(fits, "a region is stored with another country", `${place} has ${region} in "${country}"`);
      const mayRefer = !guide || isKept("guide") || guidesOf(name).some((each) => each.name === guide);
      demand(mayRefer, "another's guide is stored", `${name} stored ${guide}`, "private");
    }
    const { code } = trip.texts;
    demand(code === normalized(code), "a code is stored as it was typed", `${title} has ${code}`);
    demand(trip.total === totalOf(trip), "a stored total is wrong", `${title} has ${trip.total}, not ${totalOf(trip)}`);
  }
}

/** A member can be seen just while it counts, and one step is open. The permit waits for the server's answer. */
export function checkHiding({ name }: Party, { trip, items, steps }: Screen, isAnswered = true): void {
  for (const item of items) {
    const members = [...Object.keys(item.controls), ...(item.buttons.add ? ["rows"] : [])];
    for (const member of members.filter((each) => isAnswered || each !== "permit")) {
      const counts = !hiddenIn(item, trip).includes(member);
      const isSeen = !item.unseen.has(member) && (member !== "rows" || item.rows.every((row) => items.includes(row)));
      const how = counts ? "a member that counts is hidden" : "a member that does not count is shown";
      demand(counts === isSeen, how, `${member} of ${item.tag}, for ${name}`, "shown");
    }
  }
  demand(!steps || steps.open.length === 1, "no single step is open", `${name} sees ${steps?.open}`, "shown");
}

/** Once every question has been answered, the total and the regions are those of what the form holds. */
export function checkCaughtUp({ name, store }: Party, screen: Screen): void {
  const { trip } = screen;
  checkHiding({ name }, screen);
  const shown = new Facts().addTrip(trip, name);
  // The server counts the rows that a request leaves out, so a page that lacks someone's save may see those too.
  const isBehind = shown
    .differences(store.now)
    .some(
      (subject) =>
        store.lastWrites.has(subject) &&
        store.now.get(subject)?.kind === "row" &&
        store.now.get(subject).trip === [...shown.keys()][0] &&
        store.lastWrites.get(subject).by !== name,
    );
  const total = `${name} sees ${trip.total}, not ${totalOf(trip)}`;
  demand(isBehind || trip.total === totalOf(trip), "the total does not follow the form", total, "shown");
  for (const item of placesOf(screen)) if (!item.buttons.regions) checkRegions(name, item);
}

export function checkRegions(name: string, { tag, texts: { country, region }, controls }: ShownItem): void {
  const others = (regions: string[]) => String(regions.filter((each) => each && each !== region));
  const offered = others([...(controls.region as unknown as HTMLSelectElement).options].map(({ value }) => value));
  const detail = `${name} is offered ${offered} in "${country}" for ${tag}`;
  // A region that was stored before the choices changed may be offered beside them.
  const follows = offered.replace(/,?old-region,?/, "") === others(regionsOf(country));
  demand(follows, "the regions do not follow the country", detail, "shown");
}
