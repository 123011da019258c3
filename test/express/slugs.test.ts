import express from "express";
import { defineModel, field } from "knockform";
import { forms, resource } from "knockform/express";
import { kyselyStore } from "knockform/kysely";
import request from "supertest";
import { describe, expect, it } from "vitest";
import { database, JSON_TYPE, pageOf, showingErrors, submit } from "./support.js";

const Page = defineModel("page", { title: field.string(), handle: field.string() });

async function setUp(scope = { owner: "ann" }) {
  const { db, run } = await database([
    "create table pages (id integer primary key, owner text, title text, handle text)",
    "insert into pages values (1, 'bob', 'Theirs', 'tide'), (2, 'ann', 'Tide', 'tide'), (3, 'bob', 'Hidden', 'moon')",
  ]);
  const pages = resource(Page, { store: kyselyStore(db, Page), slug: "handle", scope: () => scope });
  const agent = request.agent(showingErrors(express().use(forms(), pages)));
  const titleAt = async (path) => (await agent.get(path).accept(JSON_TYPE)).body.record?.title;
  return { agent, run, titleAt };
}

describe("a resource with a slug", () => {
  it("finds a record in the scope by its slug or its id", async () => {
    const { titleAt } = await setUp();
    const paths = ["tide", "2", "moon", "TIDE", "tid", "%00"];
    expect(await Promise.all(paths.map((path) => titleAt(`/pages/${path}`)))).toEqual(["Tide", "Tide", ...Array(4)]);
  });

  it("links to the slug, and redirects to the new one when a save changes it", async () => {
    const { agent } = await setUp();
    expect(pageOf(await agent.get("/pages")).querySelector("li a").href).toBe("/pages/tide");
    expect(pageOf(await agent.get("/pages/2")).querySelector("a.kf-submit").href).toBe("/pages/tide/edit");
    const saved = await submit(agent, await agent.get("/pages/tide/edit"), { page_handle: "ebb/flöde" });
    expect(saved.headers.location).toBe("/pages/ebb%2Ffl%C3%B6de");
    await agent.delete(saved.headers.location).accept(JSON_TYPE).expect(204);
  });

  it.each(["2", "new", "..", ""])("uses the id where the slug is %j", async (handle) => {
    const { agent, titleAt } = await setUp();
    const created = await agent
      .post("/pages")
      .accept(JSON_TYPE)
      .send({ page: { title: "Odd", handle } });
    expect([created.headers.location, await titleAt("/pages/2")]).toEqual(["/pages/4", "Tide"]);
  });

  it("does not choose between two records that have one slug", async () => {
    const { agent, run } = await setUp({});
    expect((await agent.delete("/pages/tide").expect(500)).text).toMatch(/same handle/);
    expect(await run("select id from pages")).toHaveLength(3);
  });

  it("keeps to a scope on the slug's own column", async () => {
    const { titleAt } = await setUp({ handle: "tide" });
    expect(await titleAt("/pages/moon")).toBeUndefined();
  });
});
