import express from "express";
import { defineModel, field, hasMany } from "knockform";
import request from "supertest";
import { describe, expect, test } from "vitest";
import { checkForm } from "../../helpers/model/form/check.js";
import { readSubmission } from "../../helpers/model/form/open.js";
import { controlName, rowPlace } from "../../helpers/model/paths.js";
import { orderHidden, rowHiddens } from "../../helpers/model/wire/rows.js";
import { required } from "./support.js";

const Note = defineModel("note", { text: required });
const Line = defineModel("line", { name: required, gift: field.boolean(), notes: hasMany(Note) });
const Order = defineModel("order", {
  total: field.decimal(),
  size: field.string(),
  seats: field.list(field.integer()),
  lines: hasMany(Line, { allowDestroy: true, orderBy: "position", replace: true }),
});
const record = { id: 1, lines: [0, 1, 2].map((key) => ({ id: 50 + key, name: "Stored", position: key })) };
const root = { name: "order", id: "order", path: "" };

/** What a page posts: the second stored row is removed, and every fifth row is blank with two notes swapped. */
function page(keys) {
  const pairs = [
    ["order[total]", "1.234"],
    ["order[size]", "no"],
    ["order[size]", "yes"],
    ["order[seats][]", ""],
  ];
  keys.forEach((key, index) => {
    const place = rowPlace(root, { name: "lines", many: true }, key);
    pairs.push(
      ["order[seats][]", String(index)],
      ...rowHiddens(place, { id: record.lines[key]?.id, removed: key === "1" }),
    );
    if (key === "1") return;
    pairs.push([controlName(place, "name"), index % 5 ? `Line ${key}` : ""], [controlName(place, "gift"), "0"]);
    if (index % 2) pairs.push([controlName(place, "gift"), "1"]);
    if (index % 5) return;
    for (const note of ["7", "2"])
      pairs.push([`${place.name}[notes_attributes][${note}][text]`, note === "7" ? "" : "ok"]);
    pairs.push(orderHidden(place, "notes", [{ key: "7" }, { key: "2" }]));
  });
  return String(
    new URLSearchParams([
      ...pairs,
      orderHidden(
        root,
        "lines",
        keys.map((key) => ({ key })),
      ),
    ]),
  );
}

function outcome(form) {
  const { values, changes, errors } = form;
  return { values, changes, errors: Object.entries(errors.toJSON()), messages: errors.fullMessages() };
}

async function through(parser, type, body) {
  const app = express().post("/", parser, async (req, res) => {
    const json = !!req.is("json");
    res.json(outcome(await checkForm(readSubmission(Order, req.body, { record, locale: "de" }, json))));
  });
  const server = app.listen(0, "127.0.0.1");
  await new Promise((resolve) => server.once("listening", resolve));
  try {
    return (await request(server).post("/").type(type).send(body).expect(200)).body;
  } finally {
    server.close();
  }
}

const direct = async (body) => outcome(await Order.parse(body, { record, locale: "de" }));

const KEYS = {
  "in order": (index) => index,
  reversed: (index, count) => count - 1 - index,
  "with gaps": (index, count) => (index < 3 ? index : (count - index) * 3),
  "far apart": (index) => (index % 2 ? 1_718_200_000_000 - index : index),
  "as words and numbers": (index) => (index % 3 === 2 ? `new_${index}` : index * 2),
};

describe.each([true, false])("after express.urlencoded({ extended: %s })", (extended) => {
  const parser = express.urlencoded({ extended, parameterLimit: 5000, limit: "1mb" });

  describe.each([3, 20, 21, 22, 101, 200])("%i rows", (count) => {
    test.each(Object.keys(KEYS))("keyed %s give the same form", async (kind) => {
      const keys = Array.from({ length: count }, (_, index) => String(KEYS[kind](index, count)));
      const expected = await direct(page(keys));
      expect(expected.errors.map(([path]) => path)).toContain(`lines[${keys[0]}].notes[7].text`);
      expect(expected.values).toMatchObject({ total: "1234", size: "yes", seats: [...keys.keys()] });
      expect(await through(parser, "form", page(keys))).toEqual(expected);
    });
  });

  test("a plain Rails body leaves the rows that it does not name", async () => {
    const body = "order[lines_attributes][0][id]=51&order[lines_attributes][0][name]=";
    const form = await through(parser, "form", body);
    expect(form).toEqual(await direct(body));
    expect(form.values.lines).toHaveLength(3);
  });

  test("a check-only request is read too", async () => {
    const body = String(new URLSearchParams({ _intent: "check", _check: page(["2", "0"]) }));
    expect(await through(parser, "form", body)).toEqual(await direct(body));
  });
});

test.each([20, 21, 22, 101, 200])("after express.json(), %i rows keep their order and errors", async (length) => {
  const lines = Array.from({ length }, (_, index) => ({ name: index === length - 2 ? "" : `Line ${index}` }));
  const form = await through(express.json(), "json", { order: { total: "1.234", lines } });
  expect(form.values).toMatchObject({ total: "1.234", lines });
  expect(form.errors.map(([path]) => path)).toEqual([`lines[${length - 2}].name`]);
});
