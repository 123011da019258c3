import assert from "node:assert/strict";
import { parseWithZod } from "@conform-to/zod/v4";
import qs from "qs";
import { z } from "zod";
import { compared, timeJobs } from "./measure.mjs";
import { bodyOf, Order, orderOf, ROW_FIELDS } from "./work.mjs";

const lines = z.array(z.object(Object.fromEntries(ROW_FIELDS.map((name) => [name, z.string().min(1)]))));
const [railsSchema, conformSchema] = [z.object({ order: z.object({ lines_attributes: lines }) }), z.object({ lines })];

/** Each gives the rows, or undefined if one is invalid. */
function jobsFor(order) {
  const [body, conformBody] = [bodyOf(order), bodyOf(order, (index, name) => `lines[${index}].${name}`)];
  return {
    async ours() {
      const form = await Order.parse(body);
      return form.ok ? form.values.lines : undefined;
    },
    qs: () =>
      railsSchema.safeParse(qs.parse(body, { arrayLimit: 10_000, parameterLimit: 100_000 })).data?.order
        .lines_attributes,
    conform: () => parseWithZod(new URLSearchParams(conformBody), { schema: conformSchema }).value?.lines,
  };
}

export async function benchParse() {
  const order = orderOf(100);
  const expected = order.lines.map(({ id: _id, ...fields }) => fields);
  const jobs = jobsFor(order);
  for (const [name, job] of Object.entries(jobs)) assert.deepEqual(await job(), expected, name);
  const invalid = jobsFor({ lines: order.lines.with(99, { ...order.lines[99], note: "" }) });
  for (const [name, job] of Object.entries(invalid)) assert.equal(await job(), undefined, name);
  const times = await timeJobs(jobs);
  return [
    compared("Parse and validate 100 rows", times.ours, "qs with zod", times.qs),
    compared("Parse and validate 100 rows", times.ours, "Conform", times.conform),
  ];
}
