import { defineModel, field, hasOne } from "knockform";
import { record } from "knockform/client/records";
import { afterEach, expect, test, vi } from "vitest";
import { formPage } from "../support/jsdom-page.js";

afterEach(() => vi.unstubAllGlobals());

const Address = defineModel("address", { street: field.string() });
const Shop = defineModel("shop", { address: hasOne(Address, { allowDestroy: true }) });
const stored = () => ({ id: 1, address: { street: "High" } });

test("a form removes a stored hasOne that has no id", async () => {
  const page = formPage(Shop.form(stored()));
  page.vm.address(null);
  expect((await Shop.parse(page.body(), { record: stored() })).values.address).toBeNull();
});

test("a record removes a stored hasOne that has no id", async () => {
  const fetch = vi.fn(async (_url, _init) => Response.json({ record: { id: 1, address: null } }));
  vi.stubGlobal("fetch", fetch);
  const shop = record(Shop, stored(), { url: "http://127.0.0.1/shops" });
  shop.address(null);
  expect(await shop.save()).toBe(true);
  const form = await Shop.parse(JSON.parse(fetch.mock.calls[0][1].body), { record: stored() });
  expect(form.values.address).toBeNull();
});

test.each([
  ["1.5", 1.5],
  ["about two", "about two"],
  ["", null],
])("without a model, %j in a number's field is held as %j in any language, with no error", (text, value) => {
  const block = (f) => f.textField("price");
  const page = formPage({ price: 2 }, { block, options: { as: "item", url: "/items", locale: "de" } });
  const { vm } = page;
  page.type("price", text);
  expect([vm.price(), vm.isValid(), page.body().get("item[price]")]).toEqual([value, true, text]);
});

test("knockout-mapping is given a record's real values", () => {
  const script = `{
    const { fromJS } = ko.mapping;
    window.given = [];
    ko.mapping.fromJS = (data, ...rest) => (given.push(data), fromJS(data, ...rest));
  }`;
  const { vm, window } = formPage(Address.form({ id: 3, street: "High" }), { script });
  expect(vm.street()).toBe("High");
  expect(window.given).toEqual([{ id: 3, street: "High" }]);
});
