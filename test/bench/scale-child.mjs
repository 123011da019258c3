// Parses, validates and renders one large form in a process of its own, so that the peak memory is this work's.
import assert from "node:assert/strict";
import { bodyOf, Order, orderOf, render } from "./work.mjs";

async function roundTrip(body) {
  const form = await Order.parse(body);
  assert.ok(form.ok);
  return Buffer.from(await render("rows", { form }));
}

const rows = Number(process.argv[2]);
const [small, body] = [bodyOf(orderOf(100)), bodyOf(orderOf(rows))];
const before = process.memoryUsage().rss;
assert.ok((await roundTrip(body)).includes(`Note ${rows} &amp; co`));
const megabytes = (process.resourceUsage().maxRSS * 1024 - before) / 1e6;
for (let run = 0; run < 50; run++) await roundTrip(small);
// The same number of rows in all at either size, so that each pays for its share of garbage collection.
const runs = 30_000 / rows;
const start = performance.now();
for (let run = 0; run < runs; run++) await roundTrip(body);
console.log(JSON.stringify({ time: (performance.now() - start) / runs, megabytes }));
