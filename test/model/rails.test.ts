import { parseParams, RequestError } from "knockform";
import { describe, expect, test } from "vitest";
import { castCases, nestedCases, paramCases, ruleCases } from "../support/rails-cases.js";
import { post } from "./support.js";

describe("rules agree with Rails", () => {
  test.each(ruleCases)("$id", async ({ model, input, path, messages, fullMessages }) => {
    const forms = [await model.parse({ record: input })];
    if (Object.values(input).every((each) => typeof each === "string")) forms.push(await post(model, input));
    for (const { errors } of forms) {
      expect(errors.toJSON()).toEqual(messages.length ? { [path]: messages } : {});
      expect(errors.fullMessages()).toEqual(fullMessages);
    }
  });
});

describe("casts agree with Rails", () => {
  test.each(castCases)("$id", async ({ model, input, value, messages }) => {
    for (const form of [await post(model, { value: input }), await model.parse({ record: { value: input } })]) {
      expect(form.values.value).toBe(value);
      expect(form.errors.toJSON().value ?? []).toEqual(messages);
    }
  });
});

describe("parameters agree with Rack", () => {
  test.each(paramCases)("$id", ({ query, expect: params }) => {
    if ("error" in params) expect(() => parseParams(query)).toThrow(RequestError);
    else expect(parseParams(query)).toEqual(params);
  });
});

/** Writes changes to a stored tree as an ORM would. */
function applied(shape, stored, { fields, rows }) {
  const record = {
    id: null,
    ...Object.fromEntries(shape.fields.map(({ name }) => [name, null])),
    ...stored,
    ...fields,
  };
  for (const { name, many, model } of shape.associations) {
    const { created, updated, removed } = rows[name];
    const kept = [stored?.[name] ?? []].flat().filter((row) => !removed.some(({ id }) => id === row.id));
    const all = [
      ...kept.map((row) => {
        const changes = updated.find(({ id }) => id === row.id);
        return changes ? applied(model, row, changes) : row;
      }),
      ...created.map((changes) => applied(model, null, changes)),
    ];
    record[name] = many ? all : (all[0] ?? null);
  }
  return record;
}

function inIdOrder(value) {
  if (Array.isArray(value)) return value.map(inIdOrder).sort((a, b) => (a.id ?? 1e6) - (b.id ?? 1e6));
  if (!value || typeof value !== "object") return value;
  return { id: null, ...Object.fromEntries(Object.entries(value).map(([key, each]) => [key, inIdOrder(each)])) };
}

describe("nested attributes agree with Rails", () => {
  test.each(nestedCases)("$id", async ({ model, before, query, expect: outcome }) => {
    const form = await model.parse(query, { record: before });
    if (!form.ok) return expect({ errors: form.errors.toJSON() }).toEqual(outcome);
    expect({ saved: inIdOrder(form.values) }).toEqual(outcome);
    expect({ saved: applied(model, before, form.changes) }).toEqual(outcome);
  });
});
