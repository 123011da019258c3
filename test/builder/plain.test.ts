import { html, parseParams } from "knockform";
import ko from "knockout";
import { afterEach, expect, test, vi } from "vitest";
import { HOSTILE } from "./models.js";
import { brokenIds, render } from "./page.js";

const plain = (object, block, options = {}) => render(object, { as: "user", ...options }, block);
const typesOf = (page, model = 0) =>
  Object.fromEntries(page.json().description.models[model].fields.map(({ name, type }) => [name, type]));
const controls = (parent) => [...parent.querySelectorAll("[data-bind]")].map((each) => each.type);

afterEach(() => vi.unstubAllEnvs());

test("the JSON holds only the fields that the template used, and those included", () => {
  const user = { id: 1, name: HOSTILE, role: "admin", digest: "hush", pets: [{ id: 2, name: "Rex", chip: "hush" }] };
  const block = (f) => [
    f.input("name"),
    f.label("digest"),
    f.error("digest"),
    f.fieldsFor("pets", (pet) => pet.input("name")),
  ];
  expect(plain(user, block, { include: "role" }).json().record).toEqual({
    id: 1,
    name: HOSTILE,
    role: "admin",
    pets: [{ id: 2, name: "Rex" }],
  });
});

test.each([
  ["passwordField", (f) => f.passwordField("pin")],
  ["a type", (f) => f.textField("pin", { type: "password" })],
  ["as", (f) => f.input("pin", { as: "password" })],
  ["its name", (f) => f.input("password")],
])("a password known by %s is not sent back", (_, block) => {
  const page = plain({ pin: 987654321, password: "987654321" }, block, { include: [] });
  expect(page.all("[type=password]")).toHaveLength(1);
  expect(page.root.innerHTML).not.toContain("987654321");
});

test("f.inputs() picks each control from the value or the name", () => {
  const user = {
    ...{ id: 1, name: "Ana", bio: "a\nb", email: "", age: 30, admin: false, tags: ["a"], _private: 1, errors: [] },
    ...{ born: new Date("1990-05-01"), seen: new Date("2030-01-01T10:20:30Z"), greet() {} },
  };
  const page = plain(user, (f) => f.inputs());
  expect(controls(page.root)).toEqual([
    "text",
    "textarea",
    "email",
    "text",
    "checkbox",
    "textarea",
    "date",
    "datetime-local",
  ]);
  expect(page.json().record).toMatchObject({
    age: 30,
    admin: false,
    tags: ["a"],
    born: "1990-05-01",
    seen: "2030-01-01T10:20:30",
  });
});

test("every row and the template row have the same controls, whichever row shows the type", () => {
  const lists = [{ tasks: [] }, { tasks: [{ done: null }, { done: true, hours: 2, staff: [{ name: "Bo" }] }] }];
  const page = plain({ lists }, (f) => f.inputs());
  expect(controls(page.root)).toEqual(["checkbox", "text", "checkbox", "text", "text"]);
  expect(controls(page.one('[data-rows="1"]').content)).toEqual(["checkbox", "text"]);
  expect(typesOf(page, 2)).toEqual({ done: "boolean", hours: "float" });
  expect(page.one("[value=Bo]").name).toBe("user[lists_attributes][1][tasks_attributes][1][staff_attributes][0][name]");
});

test("rows post as Rails' do, and their buttons do not submit", () => {
  const page = plain({ pets: [{ id: 2n, name: "Rex" }, { name: "Tib" }], home: { town: "Oslo" } }, (f) => f.inputs());
  expect(parseParams(page.body())).toEqual({
    user: { pets_attributes: { 0: { id: "2", name: "Rex" }, 1: { name: "Tib" } }, home_attributes: { town: "Oslo" } },
  });
  expect(new Set(page.attrs("button", "type"))).toEqual(new Set(["button"]));
});

test("the levels of a tree share a template", () => {
  const level = (f) => html`${f.input("name")}${f.fieldsFor("children", level)}`;
  const tree = { name: "a", children: [{ name: "b", children: [{ name: "c", children: [] }] }] };
  const page = plain(tree, level);
  expect([page.json().record, page.all("template").length]).toEqual([tree, 2]);
});

test("a helper's choices decide the type that the browser keeps", () => {
  const page = plain({ flag: 0, ticked: "0" }, (f) => [
    f.select("size", [
      ["S", 1],
      ["L", 2],
    ]),
    f.select("ids", [1, 2], { multiple: true }),
    [1, "other"].map((value) => f.radioButton("mixed", value)),
    f.input("flag", { as: "boolean" }),
    f.checkBox("ticked"),
    f.numberField("age"),
  ]);
  expect(typesOf(page)).toEqual({
    size: "float",
    ids: "float",
    mixed: "string",
    flag: "boolean",
    ticked: "boolean",
    age: "float",
  });
  expect(page.json().record).toMatchObject({ ids: [], flag: false, ticked: false });
});

test("values that JSON cannot hold are sent as their text", () => {
  const price = { cost: "hush", toString: () => "9.50" };
  const page = plain({ price, big: 2n ** 64n, never: new Date(Number.NaN) }, (f) =>
    ["price", "big", "never"].map((name) => f.textField(name)),
  );
  expect(page.json().record).toEqual({ price: "9.50", big: "18446744073709551616", never: null });
});

test.each(["Asia/Tokyo", "America/Sao_Paulo"])("a date keeps its day on a server in %s", (zone) => {
  vi.stubEnv("TZ", zone);
  const days = {
    local: new Date(2024, 2, 1),
    utc: new Date("2024-03-01"),
    sql: "2024-03-01 23:30:00",
    text: "2024-03-01",
  };
  const page = plain(days, (f) => Object.keys(days).map((name) => f.dateField(name)));
  expect(page.attrs("[type=date]", "value")).toEqual(Array(4).fill("2024-03-01"));
});

test("a day that does not exist is not moved to one that does, and seconds can be left out", () => {
  const page = plain({ on: "2024-02-30", at: "2024-03-01T10:20:30Z" }, (f) => [
    f.dateField("on"),
    f.timeField("at", { includeSeconds: false }),
  ]);
  expect(page.attrs("[data-bind]", "value")).toEqual(["2024-02-30", "10:20"]);
});

test("a list can be posted from one hidden input for each element", () => {
  const page = plain({ ids: [4, 5] }, (f) =>
    f.object.ids.map((value) => f.hiddenField("ids", { multiple: true, value, id: null })),
  );
  expect([parseParams(page.body()), page.all("[data-bind]")]).toEqual([{ user: { ids: ["4", "5"] } }, []]);
});

test("errors given by path land on their rows", () => {
  const errors = { "pets[1].name": ["is taken"], "pets[0]": "Too old", "pets[9].name": "is lost", base: "Try later" };
  const page = plain({ name: "", pets: [{ name: "" }, { name: "" }] }, (f) => [f.errorSummary(), f.inputs()], {
    errors,
  });
  expect(page.texts("li")).toEqual(["Name is lost", "Try later", "Pet 1: Too old", "Pet 2: Name is taken"]);
  expect([page.attrs("[aria-invalid]", "id"), brokenIds(page)]).toEqual([["user_pets_attributes_1_name"], []]);
});

test("a flat form works under a bare ko.applyBindings", () => {
  const page = plain({ "first-name": "Ana", default: false, size: "s" }, (f) => [
    f.input("first-name"),
    f.input("default"),
    f.select("size", ["s", "m"]),
  ]);
  const viewmodel = Object.fromEntries(
    Object.entries(page.json().record).map(([name, value]) => [name, ko.observable(value)]),
  );
  ko.applyBindings(viewmodel, page.form);
  viewmodel["first-name"]("Bo");
  viewmodel.default(true);
  viewmodel.size("m");
  expect(parseParams(page.body())).toEqual({ user: { "first-name": "Bo", default: "1", size: "m" } });
});
