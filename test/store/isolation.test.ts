import fc from "fast-check";
import { defineModel, hasMany } from "knockform";
import { kyselyStore } from "knockform/kysely";
import { expect, test } from "vitest";
import { onEachDatabase } from "../support/databases.js";
import { using } from "./fixtures.js";
import { Order, SHOP, shopOptions } from "./shop.js";

const TABLES = ["addresses", "papers", "lines", "payments", "remarks", "taggings", "settings", "options"];
const NAMES = ["a", "b", "c", "d"];
const Orders = defineModel("orders", { orders: hasMany(Order, { allowDestroy: true }) });

/** Whole numbers below a limit, the same for each seed. */
function dice(seed) {
  const rolls = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 20_000 });
  let at = 0;
  return (below) => rolls[at++ % rolls.length] % below;
}

function shuffled(items, roll) {
  return items
    .map((item) => [roll(100), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);
}

/** Random input for a row, which changes, removes, moves and adds rows at every depth. Ids and names repeat across parents. */
function edit(model, stored, roll) {
  const input = { id: stored?.id, text: roll(2) || !stored ? `text ${roll(1000)}` : stored.text };
  if (model.names.includes("tagIds")) input.tagIds = [1, 2, 3].filter(() => roll(2));
  for (const { name, many, model: child } of model.associations) {
    const held = [stored?.[name] ?? []].flat();
    const rows = held.map((row) => (roll(4) ? edit(child, row, roll) : { id: row.id, _destroy: true }));
    for (let more = many ? roll(3) : +(!held.length && roll(2)); more; more--) rows.push(edit(child, undefined, roll));
    if (child.names.includes("name")) {
      const names = shuffled(NAMES, roll);
      rows.length = Math.min(rows.length, NAMES.length);
      for (const row of rows) row.name = names.pop();
    }
    input[name] = many ? shuffled(rows, roll) : rows[0];
  }
  return input;
}

/** What a record or its form holds, without ids, and in one order where the association keeps none. */
function content(model, row) {
  const fields = model.fields.map(({ name }) => row[name]);
  const stored = model.associations.filter(({ virtual }) => !virtual);
  const rows = stored.map(({ name, orderBy, model: child }) => {
    const contents = [row[name] ?? []].flat().map((each) => JSON.stringify(content(child, each)));
    return (orderBy ? contents : contents.sort()).map((each) => JSON.parse(each));
  });
  return [fields, rows];
}

/** Each row of the database that is not part of these records, worked out from the keys and not by the store. */
function outside(all, ids) {
  const papers = all.papers.filter(({ id }) => ids.includes(id));
  const lines = all.lines.filter(({ order_id }) => ids.includes(order_id));
  const owners = {
    Paper: ids,
    Line: lines.map(({ id }) => id),
    Address: [...papers.flatMap((row) => [row.billing_id, row.shipping_id]), ...lines.map((row) => row.origin_id)],
  };
  const isOwned = (row) => owners[row.owner_type]?.includes(row.owner_id);
  const inside = {
    papers: (row) => ids.includes(row.id),
    lines: (row) => ids.includes(row.order_id),
    addresses: (row) => owners.Address.includes(row.id),
    payments: (row) => ids.includes(row.order_id) && !row.deleted_at,
    settings: (row) => ids.includes(row.order_id),
    options: (row) => owners.Line.includes(row.line_id),
    remarks: isOwned,
    taggings: isOwned,
  };
  return TABLES.flatMap((table) =>
    all[table].filter((row) => !inside[table](row)).map((row) => table + JSON.stringify(row)),
  );
}

onEachDatabase(({ open }) => {
  test.each([
    [1, "for good", {}],
    [2, "by a mark", { softDelete: "deleted_at" }],
  ])("random saves and deletes change no row outside their records (seed %i, deleting %s)", async (seed, _, extra) => {
    const { db, run } = await open(`${SHOP}; insert into remarks (owner_type, owner_id) values ('Shop', 1), ('Shop', 2);
      insert into taggings values ('Shop', 1, 1), ('Shop', 2, 2)`);
    const stores = Object.fromEntries(
      ["Order", "Quote"].map((type) => [type, kyselyStore(db, Order, shopOptions(type, extra))]),
    );
    const dump = async () =>
      Object.fromEntries(await Promise.all(TABLES.map(async (table) => [table, await run(`select * from ${table}`)])));
    const roll = dice(seed);
    const done = new Set();
    let before = await dump();
    for (let step = 0; step < 70; step++) {
      const [type, owner] = [roll(4) ? "Order" : "Quote", roll(2) ? "ann" : "bob"];
      const [store, scoped] = [stores[type], { scope: { owner } }];
      const isOwn = (row) => row.type === type && row.owner === owner && !row.deleted_at;
      const own = shuffled(before.papers.filter(isOwn), roll).map(({ id }) => id);
      const others = before.papers.filter((row) => !isOwn(row));
      const action =
        own.length < 2 ? "create" : ["create", "update", "update", "update", "several", "delete", "trespass"][roll(7)];
      const ids = own.slice(0, { update: 1, delete: 1, several: 2 }[action] ?? 0);
      const records = await Promise.all(ids.map((id) => store.find(id, scoped)));
      if (action === "delete") expect(await store.delete(ids[0], scoped)).toBe(true);
      else if (action === "trespass") {
        const { id, type: theirs } = others[roll(others.length)];
        const record = (await stores[theirs].find(id)) ?? { id };
        expect(
          await store.save(await Order.parse({ order: edit(Order, record, roll) }, { record }), scoped),
        ).toBeNull();
        expect(await store.delete(id, scoped)).toBe(false);
      } else {
        const inputs = (records.length ? records : [undefined]).map((record) => edit(Order, record, roll));
        const form = await (action === "several"
          ? Orders.parse({ orders: { orders: inputs } }, { record: { id: "all", orders: records } })
          : Order.parse({ order: inputs[0] }, { record: records[0] }));
        const saved = await (action === "several" ? store.saveAll(form, scoped) : store.save(form, scoped));
        expect([step, form.errors.toJSON()]).toEqual([step, {}]);
        expect(content(form.model, saved)).toEqual(content(form.model, form.values));
        ids.push(...(action === "create" ? [saved.id] : []));
      }
      const after = await dump();
      const [was, is, everything] = [outside(before, ids), outside(after, ids), new Set(outside(after, []))];
      expect([step, action, was.filter((row) => !everything.has(row))]).toEqual([step, action, []]);
      // A record may leave its addresses and its marked payments behind, but adds nothing else outside itself.
      const earlier = new Set(outside(before, []));
      expect(is.filter((row) => !earlier.has(row) && !/^payments.*"deleted_at":"/.test(row))).toEqual([]);
      before = after;
      done.add(action);
    }
    expect(done.size).toBe(5);
  });

  test("a tree of 1,000 rows of each kind takes as many statements as one of 10", async () => {
    const { db, queries } = await open(SHOP);
    const { store, save } = using(db, Order, shopOptions());
    const scoped = { scope: { owner: "ann" } };
    const statementsFor = async (size) => {
      const many = (row) => Array.from({ length: size }, (_, at) => ({ text: "a", ...row(at) }));
      const leaf = [{ text: "a" }];
      const line = () => ({
        tagIds: [1],
        remarks: leaf,
        settings: [{ name: "a" }],
        origin: leaf[0],
        wrapping: leaf[0],
      });
      const values = {
        lines: many(line),
        payments: many(() => ({})),
        settings: many((at) => ({ name: `${at}` })),
        steps: many(() => ({ checks: leaf })),
      };
      const counts = [];
      const counted = async (work) => {
        queries.length = 0;
        const result = await work();
        counts.push(queries.length);
        return result;
      };
      const record = await counted(() => save(values, undefined, scoped));
      const changed = (model, row, isRemoved = false) => ({
        id: row.id,
        ...(isRemoved ? { _destroy: true } : { text: "b", tagIds: [2] }),
        ...Object.fromEntries(
          model.associations.map(({ name, many, model: child }) => [
            name,
            many
              ? row[name]?.map((each, at) => changed(child, each, at % 2 === 1)).reverse()
              : row[name] && changed(child, row[name], name === "origin" && row.id % 4 === 1),
          ]),
        ),
      });
      const saved = await counted(() => save(changed(Order, record), record, scoped));
      expect(saved.lines.map(({ text }) => text)).toEqual(Array(size / 2).fill("b"));
      await counted(() => store.delete(record.id, scoped));
      return counts;
    };
    await statementsFor(10);
    const [few, lots] = [await statementsFor(10), await statementsFor(1000)];
    for (const [at, count] of lots.entries()) expect(count).toBeLessThanOrEqual(few[at]);
  });

  test("1,000 records in one form take as many statements as 10", async () => {
    const { db, queries } = await open(SHOP);
    const store = kyselyStore(db, Order, shopOptions());
    const statementsFor = async (size) => {
      const scoped = { scope: { owner: `${size}` } };
      const { orders } = await store.saveAll(
        await Orders.parse({ orders: { orders: Array(size).fill({ text: "a" }) } }),
        scoped,
      );
      const input = orders.map(({ id }) => ({ id, text: "b", billing: { text: "c" }, steps: [{ text: "d" }] }));
      const form = await Orders.parse({ orders: { orders: input } }, { record: { id: "all", orders } });
      queries.length = 0;
      expect((await store.saveAll(form, scoped)).orders.at(-1)).toMatchObject(input.at(-1));
      return queries.length;
    };
    expect(await statementsFor(1000)).toBe(await statementsFor(10));
  });
});
