import { JSDOM } from "jsdom";
import { defineControl, defineModel, field, formFor, hasMany } from "knockform";
import { describe, expect, it, vi } from "vitest";

const REGIONS = { CA: { Ontario: "ON", Quebec: "QC" }, DE: { Bavaria: "BY" }, XX: { Secret: "SE" } };

function places(options = async (_context, { country }) => REGIONS[country]) {
  const Place = defineModel("place", {
    country: field.string({ options: ["CA", "DE"] }),
    region: field.string({ dependsOn: ["country"], options }),
    city: field.string({ dependsOn: ["region"], options: async (_context, { region }) => region && [`${region}-1`] }),
  });
  return { Place, Trip: defineModel("trip", { places: hasMany(Place) }) };
}

const pageOf = (form, block = (f) => f.inputs()) => new JSDOM(String(formFor(form, block))).window.document;
const valuesIn = (page, id) => [...page.getElementById(id).options].map(({ value }) => value);
const errorsOf = async (model, values, record?) =>
  (await model.parse({ [model.name]: values }, { record })).errors.toJSON();
const NOT_LISTED = ["is not included in the list"];

describe("dependent choices", () => {
  it("are asked for once for each distinct value, and each row gets its own", async () => {
    const options = vi.fn(async (_context, { country }) => REGIONS[country]);
    const rows = ["CA", "DE", "CA", "DE"].map((country, id) => ({ id, country }));
    const form = places(options).Trip.form({ id: 1, places: rows });
    await form.load();
    const page = pageOf(form);
    expect(valuesIn(page, "trip_places_attributes_2_region")).toEqual(["", "ON", "QC"]);
    expect(valuesIn(page, "trip_places_attributes_3_region")).toEqual(["", "BY"]);
    expect(options.mock.calls.map(([, { country }]) => country)).toEqual(["CA", "DE", null]);
  });

  it("tell rows apart by a value that the function reads only after waiting", async () => {
    const options = async (_context, values) => [(await values).size];
    const Line = defineModel("line", { size: field.string({ readOnly: true }), pick: field.string({ options }) });
    const lines = ["s", "m"].map((size, id) => ({ id, size }));
    const form = defineModel("order", { lines: hasMany(Line) }).form({ id: 1, lines });
    await form.load();
    const page = pageOf(form);
    expect([0, 1].map((at) => valuesIn(page, `order_lines_attributes_${at}_pick`).at(-1))).toEqual(["s", "m"]);
  });

  it("keep a stored value that is no longer offered, until what it depends on changes", async () => {
    const { Place } = places();
    const record = { id: 1, country: "CA", region: "YT", city: "YT-1" };
    expect(await errorsOf(Place, record, record)).toEqual({});
    expect(await errorsOf(Place, { country: "DE" }, record)).toEqual({ region: NOT_LISTED });
    expect(await errorsOf(Place, { country: "DE", region: "BY" }, record)).toEqual({ city: NOT_LISTED });
    expect(await errorsOf(Place, { country: "DE", region: "BY", city: "BY-1" }, record)).toEqual({});
  });

  it("list nothing below a value that the visitor may not choose", async () => {
    const form = await places().Place.parse({ place: { country: "XX" } });
    expect(valuesIn(pageOf(form), "place_region")).toEqual([""]);
  });

  it("follow the button beside the control, which drops what no longer fits and says so", async () => {
    const input = "_intent=refresh:region&place[country]=DE&place[region]=ON&place[city]=ON-1";
    const form = await places().Place.parse(input);
    expect([form.ok, form.intent, form.status, form.errors.size]).toEqual([false, "edit", 200, 0]);
    const page = pageOf(form);
    expect([valuesIn(page, "place_region"), valuesIn(page, "place_city")]).toEqual([["", "BY"], [""]]);
    expect(page.querySelectorAll("[data-note]:not([hidden])")).toHaveLength(2);
    expect(page.querySelector("[autofocus]").id).toBe("place_region");
    expect(page.querySelector("button").name).toBe("");
  });

  it("give a control of the application's own the button too", async () => {
    const as = defineControl("regions", { render: (f, { name, choices }) => f.select(name, choices()) });
    const form = places().Place.form();
    await form.load();
    expect(pageOf(form, (f) => f.input("region", { as })).querySelector("[value='refresh:region']")).not.toBe(null);
  });

  it("label what is stored by its own choices after a conflict", async () => {
    const record = { id: 1, lock_version: 2, country: "CA", region: "QC" };
    const form = await places().Place.parse("_version=1&place[country]=DE&place[region]=BY", { record });
    expect(pageOf(form).querySelector("[data-stored=region]").textContent).toBe("Now stored: Quebec");
  });

  it.each([
    [{ a: field.string({ dependsOn: ["nope"], options: () => [] }) }, '"nope"'],
    [{ a: field.string(), b: field.string({ dependsOn: ["a"], options: ["x"] }) }, "needs options"],
    [{ a: field.string({ dependsOn: ["a"], options: () => [] }) }, "circle"],
    [{ a: field.password(), b: field.string({ dependsOn: ["a"], options: () => [] }) }, "password"],
    [{ a: field.string({ lookup: { find: () => [] } }) }, "search and find"],
    [{ a: field.string({ options: ["x"], lookup: { find: () => [], search: () => [] } }) }, "both"],
  ])("throw at definition for a mistake (%#)", (fields, message) => {
    expect(() => defineModel("thing", fields)).toThrow(message);
  });
});

function references(options = {}) {
  const find = vi.fn(async (ids) => ids.filter((id) => id < 2000).map((id) => [`Firm ${id}`, id]));
  const lookup = { find, search: vi.fn(async () => [["Firm 5", 5]]) };
  const Job = defineModel("job", {
    firmId: field.integer({ lookup, ...options }),
    clientIds: field.list(field.integer(), { lookup }),
  });
  return { ...lookup, Job, Career: defineModel("career", { jobs: hasMany(Job, { rejectIf: "allBlank" }) }) };
}

describe("a lookup", () => {
  it("accepts only what find gives, in one call for all rows and fields", async () => {
    const { Career, find } = references();
    const jobs = [{ firmId: 1, clientIds: [2, 2, 1] }, { firmId: 2500 }, { clientIds: [3, 2501] }];
    const form = await Career.parse({ career: { jobs } });
    expect(form.errors.toJSON()).toEqual({ "jobs[1].firmId": NOT_LISTED, "jobs[2].clientIds": NOT_LISTED });
    expect(find.mock.calls.map(([ids]) => ids)).toEqual([[1, 2, 2500, 3, 2501]]);
    expect(form.display("jobs[0].clientIds")).toBe("Firm 2, Firm 1");
  });

  it("keeps an untouched id that is out of scope, and gives it no label", async () => {
    const form = await references().Job.parse({ job: { firmId: 2500 } }, { record: { id: 1, firmId: 2500 } });
    expect([form.ok, form.values.firmId, form.display("firmId")]).toEqual([true, 2500, "2500"]);
  });

  it("renders 1,000 references with one call, and each with its own label only", async () => {
    const { Career, find, search } = references();
    const form = Career.form({ id: 1, jobs: Array.from({ length: 1000 }, (_, id) => ({ id, firmId: id })) });
    await form.load();
    const markup = String(formFor(form, (f) => f.inputs()));
    expect([find.mock.calls.length, search.mock.calls.length, markup.match(/>Firm \d+</g).length]).toEqual([
      1, 0, 1000,
    ]);
  });

  it("gives rows the markup that each would have by itself, and finds a plain function's labels in one call", () => {
    const find = vi.fn((ids) => ids.filter((id) => id !== "gone").map((id) => [`<${id}> $& "Ltd"`, id]));
    const lookup = { find, search: () => [] };
    const Job = defineModel("job", { firm: field.string({ lookup }), clients: field.list(field.string(), { lookup }) });
    const ids = ["a", "b", null, "A", "x y", "gone", null, "a", "<"];
    const jobs = ids.map((firm, id) => ({ id, firm, clients: ids.slice(0, id % 3) }));
    const form = defineModel("career", { jobs: hasMany(Job) }).form({ id: 1, jobs });
    // Rows cannot share markup whose options hold an undefined.
    const render = (options) =>
      String(
        formFor(form, (f) => f.fieldsFor("jobs", (job) => ["firm", "clients"].map((name) => job.input(name, options)))),
      );
    const tags = (options) =>
      render(options)
        .split("<")
        .filter((tag) => !tag.includes("_submission"));
    const shared = tags({});
    expect(find).toHaveBeenCalledTimes(1);
    expect(shared).toEqual(tags({ title: undefined }));
  });

  it("refuses text that was typed and not chosen, also in a row that would be skipped as blank", async () => {
    const form = await references().Career.parse("career[jobs_attributes][0][_find][firmId]=fir");
    expect(form.errors.toJSON()).toEqual({ "jobs[0].firmId": [expect.stringContaining("needs a choice")] });
    const page = pageOf(form);
    expect(page.getElementById("career_jobs_attributes_0_firmId").value).toBe("fir");
    expect(page.querySelector("[type=radio]").labels[0].textContent).toBe("Firm 5");
  });

  it("quotes the label in a message, and shows it after a conflict", async () => {
    const { Job } = references({ exclusion: { in: [7], message: "cannot be %{value}" } });
    expect(await errorsOf(Job, { firmId: 7 })).toEqual({ firmId: ["cannot be Firm 7"] });
    const form = await Job.parse("_version=1&job[firmId]=1", { record: { id: 1, lock_version: 2, firmId: 9 } });
    expect(pageOf(form).querySelector("[data-stored=firmId]").textContent).toBe("Now stored: Firm 9");
  });
});
