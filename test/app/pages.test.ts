import { expect, onTestFinished, test, vi } from "vitest";
import { onEachDatabase } from "../support/databases.js";
import { useApp } from "./support.js";

const FILL_IN = {
  questionnaires: async (page, name) => {
    await page.fill("Title", name);
    await (await page.addRow("questions")).fill("Text", "Q1");
  },
  orders: async (page, name) => {
    await page.fill("Customer", name);
    await (await page.addRow("lines")).fill({ Item: "Pen", Price: 2 });
  },
  categories: async (page, name) => {
    await page.fill("Name", name);
    await (await page.addRow("children")).fill("Name", `Below ${name}`);
  },
  products: (page, name) => page.fill({ Name: name, Price: 2 }),
  notes: (page, name) => page.fill("Title", name),
};

onEachDatabase((engine) => {
  const app = useApp(engine);

  test.each(Object.entries(FILL_IN))("%s are refused blank, created, edited and deleted", async (section, fillIn) => {
    const page = await app.visit(`/${section}/new`);
    await page.submit();
    expect([page.status, page.summary[0]]).toEqual([422, expect.stringContaining("can't be blank")]);

    await fillIn(page, "<b>First</b>");
    await page.submit();
    expect(page.text).toMatch(/was created.*<b>First<\/b>/);
    const { path } = page;

    await page.follow("Edit");
    await fillIn(page, "Second");
    await page.submit();
    expect(page.text).toMatch(/was updated.*Second/);

    await page.press("Delete");
    expect([page.path, page.text]).toEqual([`/${section}`, expect.stringContaining("was deleted")]);
    await app.http().get(path).expect(404);
  });

  test("a question may not ask for a secret, but may repeat a choice", async () => {
    const page = await app.visit("/questionnaires/1/edit");
    await page.row("questions", 0).row("choices", 1).fill("Label", "Tuesday");
    await page.row("questions", 1).fill("Text", "What is your PIN?");
    await page.submit();
    expect(page.summary).toEqual(["Question 2: Text must not ask for a password, PIN or card number"]);
  });

  test("only the root of a tree has pages, and it goes with all that is below it", async () => {
    await app.http().get("/categories/2").expect(404);
    await app.http().delete("/categories/1").expect(303);
    const left = await app.db().selectFrom("categories").select("name").orderBy("name").execute();
    expect(left.map(({ name }) => name)).toEqual(["Lighting", "Paper", "Pens", "Stationery"]);
  });

  test("an empty list says so", async () => {
    const page = await app.visit("/orders/1");
    await page.press("Delete");
    expect(page.text).toContain("No orders yet.");
  });

  test.each(["/nowhere", "/users/99", "/users/x/edit", "/questionnaires/99", "/uploads/none"])(
    "%s is a 404 with a way home",
    async (path) => {
      const page = await app.visit(path);
      expect(page.status).toBe(404);
      await page.follow("Go to the home page");
      expect(page.status).toBe(200);
    },
  );

  test("a fault is logged, and the visitor sees none of its detail", async () => {
    const log = vi.spyOn(console, "error").mockImplementation(() => {});
    onTestFinished(() => log.mockRestore());
    await app.db().schema.dropTable("tasks").execute();
    const page = await app.visit("/notes");
    expect([page.status, page.text]).toEqual([500, expect.stringContaining("The fault is ours.")]);
    expect(page.text).not.toContain("tasks");
    expect(String(log.mock.calls[0])).toContain("tasks");
  });

  test("the language is the browser's until another is chosen, which is remembered", async () => {
    const page = await app.visit("/", { headers: { "Accept-Language": "fr-CA, en;q=0.5" } });
    expect(page.text).toContain("Utilisateurs");
    await page.follow("DE");
    await page.visit("/products/new?locale=nonsense");
    await page.fill("Preis", "1.234,50");
    await page.submit();
    expect(page.summary).toEqual(["Name darf nicht leer sein"]);
    await page.fill("Name", "Tisch");
    await page.submit();
    expect(page.text).toMatch(/1\.234,50\s€/);
  });
});
