import { expect, test } from "vitest";
import { onEachDatabase } from "../support/databases.js";
import { useApp } from "./support.js";

onEachDatabase((engine) => {
  const app = useApp(engine);

  test("a user is created, changed and deleted, with a message that shows once", async () => {
    const page = await app.visit("/users/new");
    await page.fill({ Name: "Front desk", Registered: true, Email: "Front@Example.com" });
    await page.submit();
    expect(page.path).toBe("/users/4");
    expect(page.text).toMatch(/User was created.*front@example.com/);

    await page.follow("Edit");
    expect(page.text).not.toContain("User was created");
    await page.fill("Name", "Back office");
    await page.submit();
    expect(page.text).toMatch(/User was updated.*Back office/);

    await page.press("Delete");
    expect(page.path).toBe("/users");
    expect(page.text).toContain("User was deleted.");
    expect(page.text).not.toContain("Back office");
  });

  test("an email is needed only by a registered user, and is taken in any case", async () => {
    const page = await app.visit("/users/new");
    await page.fill({ Name: "Front desk", Registered: true });
    await page.submit();
    expect(page.errors).toEqual({ email: "can't be blank" });

    await page.fill("Email", "SALES@example.com");
    await page.submit();
    expect([page.status, page.errors]).toEqual([422, { email: "has already been taken" }]);

    await page.fill("Registered", false);
    await page.submit();
    expect(page.path).toBe("/users/4");
    expect(await app.db().selectFrom("users").select("email").where("id", "=", 4).execute()).toEqual([{ email: null }]);
  });

  test("of two users who take one email at once, one is told that it is taken", async () => {
    const user = { name: "Twin", registered: true, email: "twin@example.com" };
    const replies = await Promise.all([1, 2].map(() => app.http().post("/users").accept("json").send({ user })));
    expect(replies.map(({ status }) => status).sort()).toEqual([201, 422]);
    expect(replies.find(({ status }) => status === 422).body.errors).toEqual({ email: ["has already been taken"] });
  });

  test("with JavaScript, the checkbox reveals the email, which the server checks when it is left", async () => {
    const page = await app.visit("/users/new", { javascript: true });
    expect(page.text).not.toContain("Email");
    await page.fill({ Registered: true, Email: "sales@example.com" });
    await expect.poll(() => page.errors).toEqual({ email: "has already been taken" });
    expect(page.path).toBe("/users/new");
  });

  test("a save from a page that is out of date keeps what was typed", async () => {
    const [first, second] = [await app.visit("/users/1/edit"), await app.visit("/users/1/edit")];
    await first.fill("Name", "First");
    await first.submit();
    await second.fill("Name", "Second");
    await second.submit();
    expect([second.status, second.value("Name")]).toEqual([409, "Second"]);
    expect(second.text).toContain("Now stored: First");
  });

  test("a save of a user who was deleted meanwhile keeps what was typed, and creates nobody", async () => {
    const page = await app.visit("/users/2/edit");
    await app.http().delete("/users/2");
    await page.fill("Name", "Too late");
    await page.submit();
    expect([page.status, page.value("Name")]).toEqual([404, "Too late"]);
    expect(await app.db().selectFrom("users").select("id").execute()).toHaveLength(2);
  });

  test("a user who handles an order is not deleted", async () => {
    const page = await app.visit("/users/1");
    await page.press("Delete");
    expect(page.text).toMatch(/cannot be deleted.*Sales desk/);
  });

  test("another site cannot delete a user", async () => {
    await app.http().delete("/users/2").set("Sec-Fetch-Site", "cross-site").expect(403);
    await app.http().get("/users/2").expect(200);
  });
});
