import { defineModel, field, hasMany } from "knockform";
import { describe, expect, it } from "vitest";
import { startSite } from "../support/site.js";
import { open, render } from "./page.js";

describe("timeZoneSelect", () => {
  const User = defineModel("user", { zone: field.string() });
  const select = (record, ...rest) => render(User.form(record), (f) => f.timeZoneSelect("zone", ...rest));

  it("lists the zones from west to east, with their offsets", () => {
    const texts = select(null).texts("option");
    const wanted = ["(GMT-05:00) America/New York", "(GMT+00:00) UTC", "(GMT+05:30) Asia/Kolkata"];
    expect(texts.filter((text) => wanted.includes(text))).toEqual(wanted);
    expect(texts[0]).toBe("");
  });

  it("puts the priority zones first, and lists each zone once", () => {
    const page = select({ id: 1, zone: "Europe/Paris" }, ["Europe/Paris", "US/Eastern"]);
    expect(page.attrs("optgroup[label=Suggested] option", "value")).toEqual(["Europe/Paris", "US/Eastern"]);
    expect(page.all("option[value='Europe/Paris']")).toHaveLength(1);
    const matched = select(null, /^Australia/g).attrs("optgroup[label=Suggested] option", "value");
    expect(matched).toEqual(expect.arrayContaining(["Australia/Perth", "Australia/Sydney"]));
    expect(() => select(null, ["Berlin"])).toThrow(/does not know the zone "Berlin"/);
  });

  it.each(["Asia/Kolkata", "Asia/Calcutta", "UTC", "Etc/UTC", "US/Pacific", "Pacific Time (US & Canada)", null])(
    "keeps the stored %s through a save",
    async (zone) => {
      const record = { id: 1, zone };
      const body = select(record, /^Asia/, { default: "Europe/Berlin" }).body();
      expect((await User.parse(body, { record })).values.zone).toBe(zone);
    },
  );

  it("has a default for a new record, and keeps to the field's options", () => {
    expect(select(null, null, { default: "Europe/Berlin" }).one("select").value).toBe("Europe/Berlin");
    const Few = User.extend({ zone: field.string({ options: ["UTC", "Asia/Tokyo"], control: "timeZone" }) });
    expect(render(Few.form(), (f) => f.inputs()).texts("option")).toEqual([
      "",
      "(GMT+00:00) UTC",
      "(GMT+09:00) Asia/Tokyo",
    ]);
  });
});

describe("a datetime whose zone comes from the context", () => {
  const at = () => field.datetime({ timeZone: (context) => context.user.zone });
  const Talk = defineModel("talk", { at: at(), parts: hasMany(() => Talk) });
  const record = { id: 1, at: "2030-06-01T12:00:00.000Z", parts: [{ id: 2, at: "2030-06-01T13:00:30.500Z" }] };
  const within = (zone) => ({ context: { user: { zone } } });
  const page = (form) => render(form, (f) => f.inputs());
  const times = (shown) => shown.all("[type=datetime-local]").map((input) => input.getAttribute("value"));

  it("shows each user their own zone, and nobody else's", () => {
    const [tokyo, lima] = ["Asia/Tokyo", "America/Lima"].map((zone) => page(Talk.form(record, within(zone))));
    expect(times(tokyo)).toEqual(["2030-06-01T21:00", "2030-06-01T22:00:30"]);
    expect(times(lima)).toEqual(["2030-06-01T07:00", "2030-06-01T08:00:30"]);
    expect(lima.json().description.models[0].fields[0].timeZone).toBe("America/Lima");
    expect(lima.root.innerHTML).not.toContain("Tokyo");
    expect(JSON.stringify(Talk.describe(within("Europe/Oslo")))).toMatch(/^(?!.*(Lima|Tokyo)).*Oslo/);
    expect(Talk.form(record, within("Asia/Tokyo")).display("at")).toContain("9:00");
  });

  it("reads a page in the zone that it was shown in, though the user's has changed", async () => {
    const shown = page(Talk.form(record, within("Asia/Tokyo")));
    const parse = () => Talk.parse(shown.body(), { record, ...within("America/Lima") });
    expect((await parse()).values).toMatchObject(record);
    shown.one("#talk_at").value = "2030-06-01T22:00";
    const form = await parse();
    expect(form.values.at).toBe("2030-06-01T13:00:00.000Z");
    expect(page(form).texts("#talk_at-hint")).toEqual(["Time zone: Asia/Tokyo"]);
  });

  it("reads other input in the context's zone", async () => {
    const input = "talk[at]=2030-06-01T07:00&talk[_zones][talk.at]=Nowhere";
    expect((await Talk.parse(input, within("America/Lima"))).values.at).toBe(record.at);
  });

  it("reads a confirmation in the same zone", async () => {
    const Exam = defineModel("exam", { at: field.datetime({ timeZone: ({ user }) => user.zone, confirmation: true }) });
    const exam = { at: "2030-06-01T07:00", at_confirmation: "2030-06-01T07:00" };
    expect((await Exam.parse({ exam }, within("America/Lima"))).errors.toJSON()).toEqual({});
  });

  it("is in UTC where there is no zone, and names one that is wrong", () => {
    for (const form of [Talk.form(record), Talk.form(record, within(null))])
      expect(times(page(form))[0]).toBe("2030-06-01T12:00");
    expect(() => Talk.form(record, within("Mars"))).toThrow(/talk.at: timeZone must give .* but gave "Mars"/);
    expect(() => Talk.form(record, { context: { other: 1 } })).toThrow(TypeError);
  });

  it("takes the request's zone in a shared form that was made without a context", async () => {
    const site = await startSite({ context: (req) => ({ user: { zone: req.query.zone } }) });
    const form = Talk.form(record);
    form.errors.add("parts[0].at", "taken");
    site.page("/", (it) => it.formFor(form, (f) => f.inputs()));
    const visit = async (zone) => open(await (await fetch(site.url(`/?zone=${zone}`))).text());
    expect(times(await visit("Asia/Tokyo"))[0]).toBe("2030-06-01T21:00");
    const lima = await visit("America/Lima");
    expect(times(lima)[0]).toBe("2030-06-01T07:00");
    expect(lima.attrs("[aria-invalid]", "id")).toEqual(["talk_parts_attributes_0_at"]);
  });
});
