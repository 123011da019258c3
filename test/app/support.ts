import { visit } from "knockform/testing";
import supertest from "supertest";
import { afterEach, beforeEach } from "vitest";
import { createApp } from "../../app/app.js";
import { openDatabase } from "../../app/database/open.js";
import type { Engine } from "../support/databases.js";

/** The example in this process, on a fresh database with the samples for each test. */
export function useApp(engine: Engine) {
  let database;
  let app;
  beforeEach(async () => {
    database = await openDatabase((await engine.open()).url);
    app = createApp(database);
  });
  afterEach(() => database.db.destroy());
  return {
    db: () => database.db,
    http: () => supertest(app),
    visit: (path, options?) => visit(app, path, options),
    json: async (path) => (await supertest(app).get(path).accept("json")).body,
  };
}
