import { describe, expect, onTestFinished, test } from "vitest";
import { startExample } from "../../support/example-server.js";
import { hasPostgres } from "../../support/postgres.js";
import { sharedPostgres } from "../../support/shared.js";
import { inExample, press, stored, valuesOf } from "./support.js";

const tasks = (page) => valuesOf(page.getByLabel("Text"));
const saved = (page) => page.locator("[data-autosave=saved]").waitFor();

inExample("a note", (open, example) => {
  async function expectInStep(...urls) {
    const [one, two] = [await open(`${urls[0]}/notes/1/edit`), await open(`${urls[1]}/notes/1/edit`)];
    await one.getByLabel("Title").fill("From one");
    await two.getByLabel("Details").fill("From two");
    await expect.poll(() => two.getByLabel("Title").inputValue()).toBe("From one");
    await expect.poll(() => one.getByLabel("Details").inputValue()).toBe("From two");

    await press(one, "Add task");
    await one.getByLabel("Text").last().fill("Hang the sign");
    await press(two, "Remove (Task 1)");
    for (const page of [one, two]) await expect.poll(() => tasks(page)).toEqual(["Order coffee", "Hang the sign"]);
    await expect
      .poll(() => stored(one, `${urls[0]}/notes/1`))
      .toMatchObject({
        title: "From one",
        body: "From two",
        tasks: [{ text: "Order coffee" }, { text: "Hang the sign" }],
      });
  }

  test("stays in step across two windows", () => expectInStep(example.url, example.url));

  test("is created by the first autosave and updated by the next", async () => {
    const page = await open("/notes/new");
    await page.getByLabel("Title").fill("Fresh");
    await saved(page);
    await page.getByLabel("Details").fill("More");
    await expect.poll(() => stored(page, "/notes/2")).toMatchObject({ title: "Fresh", body: "More" });
    expect(await stored(page, "/notes/3")).toBeUndefined();
  });

  describe.skipIf(!hasPostgres())("on PostgreSQL", () => {
    test("stays in step across two processes", { timeout: 120_000 }, async () => {
      const cluster = await sharedPostgres();
      onTestFinished(() => cluster.dispose());
      const url = await cluster.createDatabase();
      const servers = await Promise.all([1, 2].map(() => startExample(url)));
      onTestFinished(() => Promise.all(servers.map((server) => server.stop("SIGKILL"))));
      await expectInStep(...servers.map(({ url }) => url));
    });
  });
});
