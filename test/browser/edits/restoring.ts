import { html } from "knockform";
import { startSite } from "../../support/site.js";
import { holdScript, Trip } from "./support.js";

const row = (stop) => html`<p>${stop.textField("town", { class: "town" })}
  ${stop.select("kind", ["port", "bay"], {}, { bind: false, class: "kind" })}
  ${stop.checkBox("_destroy", { class: "destroy" })}${stop.moveDown({ class: "down" })}</p>`;

const form = (f) => html`${f.textField("name")}${f.checkBox("paid")}${f.rangeField("seats")}
  ${f.radioButton("kind", "a")}${f.radioButton("kind", "b")}${f.hiddenField("diary", { autocomplete: null })}
  <input id="search" name="search"><input type="hidden" name="trip[mail]" value="preset">${f.fieldsFor("stops", row)}${f.submit()}<a id="away" href="/trips">Away</a>`;

export const RECORD = {
  name: "Isles",
  paid: false,
  seats: 5,
  kind: "a",
  diary: "old",
  stops: ["one", "two", "three"].map((town) => ({ town, kind: "port" })),
};

export const NO_STORAGE = `Object.defineProperty(window, "sessionStorage", { get() { throw new Error("Denied"); } });`;

/** Serves a trip's form with one control of each kind that a browser restores. `first` is a script that runs first. */
export async function startTrips({ options, first = "", cacheControl = "private" } = {}) {
  const site = await startSite();
  const hold = holdScript(site);
  site.before.get("/trips/1/edit", (_req, res, next) => res.set("Cache-Control", cacheControl) && next());
  // The page ends loading well after it is bound.
  site.routes.get("/slow", (_req, res) => setTimeout(() => res.set("Cache-Control", "no-store").end(), 200));
  const main = (it) => [it.formFor(it.form, options ?? {}, form), html`<img src="/slow" alt="">`];
  const records = await site.resource(Trip, { main, head: site.script(first) });
  await records.create(RECORD);
  return { site, records, hold, url: site.url("/trips/1/edit") };
}

/** Runs in the page. Changes one control of each kind, as a script may. */
export function changeEverything() {
  const change = (selector, values) =>
    Object.assign(document.querySelector(selector), values).dispatchEvent(new Event("change", { bubbles: true }));
  change("#trip_paid", { checked: true });
  change("#trip_seats", { value: 9 });
  change("#trip_kind_b", { checked: true });
  change("#trip_diary", { value: "new" });
  change(".kind", { value: "bay" });
  change(".destroy", { checked: true });
}

/** Runs in the page. What the controls show, in the shape of a record. */
export function shownRecord() {
  const $ = (selector) => document.querySelector(selector);
  return {
    name: $("#trip_name").value,
    paid: $("#trip_paid").checked,
    seats: +$("#trip_seats").value,
    kind: $("[type=radio]:checked").value,
    diary: $("#trip_diary").value,
    stops: [...document.querySelectorAll("p:has(.town):not(:has(.destroy:checked))")].map((each) => ({
      town: each.querySelector(".town").value,
      kind: each.querySelector(".kind").value,
    })),
  };
}

/** Runs in the page. */
export function isClean() {
  return !window.ko.form(document.forms[0]).$form.dirty();
}
