import { createSubmissionsTable, kyselyStore } from "knockform/kysely";
import { Kysely, SqliteDialect } from "kysely";
import Sqlite from "libsql";
import type { Item } from "../checker/facts.js";
import { guideName } from "../checker/rules.js";
import type { Setup } from "../setup.js";
import { modelsOf, SHARED } from "./models.js";

function schema({ rowVersions, reusedIds }: Setup): string {
  const common = `id integer primary key ${reusedIds ? "" : "autoincrement"}, tag text, text text`;
  const version = "lock_version integer not null default 0";
  const row = `${common}, position integer ${rowVersions ? `, ${version}` : ""}`;
  return `
    create table trips (${common}, notes text, files text, owner text, ${version});
    create table days (${row}, trip_id integer not null references trips);
    create table stops (${row}, day_id integer not null references days);
    insert into trips (tag, text, notes, files) values ('${SHARED}', 'old-text', 'old-notes',
      '[{"name":"old-file","type":"text/plain","size":1,"url":"/uploads/0/old-file"}]');
    insert into days (tag, text, position, trip_id) values ('monday', 'old-1', 0, 1), ('tuesday', 'old-2', 1, 1);
    insert into stops (tag, text, position, day_id) values ('pier', 'old-3', 0, 1), ('fort', 'old-4', 1, 1);`;
}

/** The first region is not among its country's, and the first code is not normalized. Both must stay as they are. */
const CHANGING = `
  ${["abroad boolean", "visa text", "country text", "region text", "guide_id integer", "code text", "total text"].map((column) => `alter table trips add ${column};`).join("")}
  alter table days add kind text; alter table days add hotel text; alter table days add border text;
  alter table stops add customs text;
  update trips set abroad = 1, country = 'north', region = 'old-region', guide_id = 1, code = 'Old-Code', total = '2/2/none';
  update days set kind = 'tour', border = 'old-5' where tag = 'monday';
  update days set kind = 'rest', hotel = 'old-6' where tag = 'tuesday';
  update stops set customs = 'old-7' where tag = 'pier';`;

const CHAINED = `
  ${["cover", "policy", "permit"].map((column) => `alter table trips add ${column} text;`).join("")}
  ${["country text", "region text", "guide_id integer", "claim text"].map((column) => `alter table days add ${column};`).join("")}
  update trips set cover = 'full', policy = 'old-8', permit = 'old-9';
  update days set country = 'south', region = 'south-1', guide_id = 2, claim = 'old-10' where tag = 'monday';`;

const TEXTS = "text notes visa country region code kind hotel border customs cover policy permit claim".split(" ");

/** A table row's values as a visitor reads them. */
function textsOf(row): Record<string, string> {
  return {
    ...Object.fromEntries(TEXTS.filter((name) => name in row).map((name) => [name, row[name] ?? ""])),
    ...("abroad" in row && { abroad: row.abroad ? "Yes" : "No" }),
    ...("guide_id" in row && { guide: guideName(row.guide_id) ?? "" }),
  };
}

export type Database = Awaited<ReturnType<typeof openDatabase>>;

/** A database in memory that holds the shared trip. */
export async function openDatabase(setup: Setup) {
  const sqlite = new Sqlite(":memory:");
  sqlite.exec(schema(setup) + (setup.changing ? CHANGING + (setup.chained ? CHAINED : "") : ""));
  const { Day, Trip, steps } = modelsOf(setup);
  const db = new Kysely({ dialect: new SqliteDialect({ database: sqlite }) });
  await createSubmissionsTable(db);

  const uploads = new Set(["/uploads/0/old-file"]);
  let uploaded = 0;
  const files = {
    async save({ name, type, size }) {
      const url = `/uploads/${++uploaded}/${name}`;
      uploads.add(url);
      return { name, type, size, url };
    },
    remove: async ({ url }) => uploads.delete(url),
  };

  const all = (table: string, order: string) => sqlite.prepare(`select * from ${table} order by ${order}`).all();
  /** Every trip, read from the tables without the store. A file whose bytes were removed is not among its files. */
  function read(): (Item & { id: number; owner: string | null })[] {
    const [days, stops] = [all("days", "position, id"), all("stops", "position, id")];
    const item = (row, rows: Item[] = []) => ({ id: row.id, tag: row.tag, texts: textsOf(row), files: [], rows });
    const stopsOf = (day) => stops.filter((stop) => stop.day_id === day.id).map((stop) => item(stop));
    return all("trips", "id").map((trip) => ({
      ...item(trip),
      owner: trip.owner,
      total: trip.total,
      files: JSON.parse(trip.files ?? "[]").flatMap(({ name, url }) => (uploads.has(url) ? name : [])),
      rows: days.filter((day) => day.trip_id === trip.id).map((day) => item(day, stopsOf(day))),
    }));
  }

  /** Saves a day as a record of its own, as another part of the application would. */
  async function saveDay(id: number, text: string): Promise<void> {
    const store = kyselyStore(db, Day);
    const form = await Day.parse({ day: { text } }, { record: await store.find(id) });
    if (!(form.ok && (await store.save(form)))) throw new Error(`Day ${id} was not saved.`);
  }

  return { Trip, steps, store: kyselyStore(db, Trip, { files }), read, saveDay, close: () => db.destroy() };
}
