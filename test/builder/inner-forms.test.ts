import { buttonTo, defineModel, field, formFor, hasMany, html, raw } from "knockform";
import { describe, expect, test } from "vitest";
import { brokenIds, open, render } from "./page.js";

const Stop = defineModel("stop", { town: field.string() });
const Trip = defineModel("trip", { name: field.string(), stops: hasMany(Stop) });
const trip = {
  id: 1,
  lock_version: 3,
  name: "Isles",
  stops: [
    { id: 4, town: "Oban" },
    { id: 5, town: "Mull" },
  ],
};
const entriesOf = (page) => [...new URLSearchParams(page.body())].filter(([name]) => name !== "_submission");

describe("buttonTo inside formFor", () => {
  const early = String(buttonTo("Delete", "/trips/1", { method: "delete", csrfToken: "t", params: { a: '">$&' } }));

  test("leaves what the outer form posts alone, though its markup was made earlier", () => {
    const page = render(Trip.form(trip), (f) => [raw(early), f.inputs(), raw(early)]);
    expect(entriesOf(page)).toEqual(entriesOf(render(Trip.form(trip), (f) => f.inputs())));
    const buttons = page.all("form.ko-form .button_to button");
    expect(buttons.map(({ form }) => form.getAttribute("action"))).toEqual(Array(2).fill("/trips/1?_method=DELETE"));
    expect(page.all("form.button_to [name]").map(({ name, value }) => [name, value])).toEqual([
      ["_method", "delete"],
      ["_csrf", "t"],
      ["a", '">$&'],
    ]);
    expect(brokenIds(page)).toEqual([]);
  });

  test("goes to each row's own address", () => {
    const page = render(Trip.form(trip), (f) =>
      f.fieldsFor("stops", (stop) => html`${stop.object.id && buttonTo("Visit", `/stops/${stop.object.id}`)}`),
    );
    expect(page.all("button").map(({ form }) => form.getAttribute("action"))).toEqual(["/stops/4", "/stops/5"]);
  });

  test("keeps its own address beside a second form of the same model", () => {
    const each = (id) => formFor(Trip.form({ id }), () => buttonTo("Delete", `/trips/${id}`));
    const page = open(html`${each(1)}${each(2)}`);
    expect(page.all("button").map(({ form }) => form.getAttribute("action"))).toEqual(["/trips/1", "/trips/2"]);
  });

  test("keeps the form's looks at the button, and its id and behaviour on the form", () => {
    const form = { id: "mine", class: "wide", bind: "visible: name", target: "_blank" };
    const page = render(Trip.form(trip), () => buttonTo(raw("<b>Go</b>"), "/go", { form, confirm: "Sure?" }));
    expect(page.one(".ko-form .wide").dataset.bind).toBe("visible: name");
    expect(page.one("button:has(b)").form).toBe(page.one("form#mine[target=_blank][data-ko-confirm='Sure?']"));
  });

  test("refuses params that added rows could not have", () => {
    const row = (stop) => buttonTo("Look up", "/look", { params: { field: stop.fieldName("town") } });
    expect(() => formFor(Trip.form(), (f) => f.fieldsFor("stops", row))).toThrow(/Put that in its URL/);
  });
});

describe("another form inside formFor", () => {
  const made = formFor(Stop.form(), (f) => f.input("town"));

  test.each([
    ["a formFor", () => formFor(Stop.form(), (f) => f.input("town")), /inside another formFor/],
    ["a formFor that was made earlier", () => made, /inside another formFor/],
    ["a formFor in the row that is yet to be added", (f) => f.fieldsFor("stops", () => made), /inside another formFor/],
    ["a hand-written form", () => html`<FORM\naction='/a'><button>Go</button></FORM>`, /holds <FORM\naction='\/a'>/],
    ["a stray end tag", () => html`</form>`, /holds <\/form>/],
  ])("is refused: %s", (_, block, message) => {
    expect(() => formFor(Trip.form(), block)).toThrow(message);
  });

  test.each([
    "<!-- <form> -->",
    '<script type="text/html"><form></form></script>',
    "<textarea><form></textarea>",
    '<p title="a > b <form>"></p>',
    "<form-help></form-help>",
    "<template><form></form></template>",
  ])("is not seen in %s", (markup) => {
    expect(String(formFor(Trip.form(), () => raw(markup)))).toContain(markup);
  });

  test("may be made in the block and put after it", () => {
    let later;
    const outer = formFor(Trip.form(), (f) => {
      later = formFor(Stop.form(), (g) => g.input("town"));
      return f.input("name");
    });
    expect(open(html`${outer}${later}`).attrs("form", "action")).toEqual(["/trips", "/stops"]);
  });
});
