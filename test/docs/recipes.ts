import { readFileSync, renameSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { whenArrived } from "../support/site.js";

const summaryOf = (page) => page.summary.join("\n");
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

/** Gives the text of an element once it holds some words. */
async function textWith(page, selector, words) {
  return page.locator(selector).filter({ hasText: words }).first().innerText();
}

/** Sends a change to the tutorial's claim as a client that is no page would. */
function patchClaim(url, claim) {
  const headers = { "content-type": "application/json", accept: "application/json" };
  return fetch(`${url}/claims/1`, { method: "PATCH", headers, body: JSON.stringify({ claim }) });
}

/** Uses each feature of the tutorial's form that needs a script of its own. */
async function useEditForm(page) {
  await whenArrived(page);
  await page.getByLabel("Kind").last().selectOption("Mileage");
  await page.getByLabel("Price").last().waitFor({ state: "hidden" });
  await page.getByLabel("Kilometres").last().fill("10");
  await textWith(page, "output", "€45.00");
  await page.getByRole("combobox", { name: "Project" }).fill("spr");
  await page.getByRole("option", { name: "Spring catalogue" }).click();
  await page.getByLabel("Title").fill("York");
}

/** What a reader tries after each recipe, by its heading. Each starts from the tutorial's last files and database. */
export const RECIPES = {
  async "Sign-in"({ open, sees, query }) {
    const password = "correct horse battery";
    const page = await open("/claims");
    expect(page.path).toBe("/sessions/new");
    await page.follow("I need an account");
    await page.fill("Email", "Ana@example.com");
    await page.submit();
    expect(Object.keys(page.errors)).toEqual(["password"]);
    await page.fill({ Password: password, "Password confirmation": password });
    await page.submit();
    expect(JSON.stringify(query("select * from users"))).not.toContain(password);
    await page.follow("New claim");
    await page.fill({ Title: "Mine", Project: "Spring catalogue" });
    await (await page.addRow("expenses")).fill({ Description: "Tea", "Spent on": "2030-03-04", Price: "2" });
    await page.press("Create Claim");
    expect(query("select user_id from claims")).toEqual([[null], [1]]);
    await page.visit("/claims/1");
    expect(page.status).toBe(404);
    await page.visit("/claims/2/edit");
    await page.press("Sign out");
    await page.visit("/claims/2");
    await page.fill({ Email: "ANA@example.com", Password: "wrong" });
    await page.submit();
    sees(summaryOf(page), "The email or password is wrong");
    expect([page.value("Email"), page.value("Password")]).toEqual(["ANA@example.com", ""]);
    await page.fill("Password", password);
    await page.submit();
    expect([page.path, page.text.match(/Mine|Leeds/g)]).toEqual(["/claims", ["Mine"]]);
  },

  async Steps({ open, sees, query }) {
    const page = await open("/claims/new");
    await page.press("Next");
    sees(summaryOf(page), "Title can't be blank");
    expect(Object.keys(page.errors)).toEqual(["title", "projectId"]);
    await page.fill({ Title: "York", Project: "Spring catalogue" });
    await page.press("Next");
    await (await page.addRow("expenses")).fill({ Description: "Tea", "Spent on": "2030-03-04", Price: "2" });
    await page.press("Next");
    expect(page.text).toMatch(/York.*Spring catalogue.*Tea.*Total €2\.00/);
    expect(query("select count(*) from claims")).toEqual([[1]]);
    await page.press("Create Claim");
    expect(page.path).toBe("/claims/2");
  },

  async "A search page"({ open, sees }) {
    const page = await open("/search");
    const found = () => [...page.document.querySelectorAll("main > ul a")].map((link) => link.textContent);
    expect(found()).toEqual(["Hotel", "Drive"]);
    await page.fill("Description", "hot");
    await page.submit();
    expect([page.path, found()]).toEqual(["/search?q=hot&from=&to=", ["Hotel"]]);
    await page.visit("/search?from=2030-03-05");
    expect(found()).toEqual(["Drive"]);
    await page.visit("/search?to=2030-03-04");
    expect(found()).toEqual(["Hotel"]);
    await page.visit("/search?from=soon");
    sees(summaryOf(page), "From is not a date");
    expect(found()).toEqual([]);
  },

  async "Editing many records"({ open, sees, query }) {
    const page = await open("/project-list");
    await (await page.addRow("projects")).fill("Name", "Autumn fair");
    await page.row("projects").remove();
    await page.press("Save all");
    const refused = page.rows("projects").find((row) => row.value("Name") === "Spring catalogue");
    sees(refused.text, "is still in use");
    expect(query("select name from projects")).toEqual([["Spring catalogue"]]);
    await refused.fill("Name", "Spring");
    await page.press("Save all");
    expect(query("select name from projects order by id")).toEqual([["Spring"], ["Autumn fair"]]);
    await page.row("projects", 1).remove();
    await page.press("Save all");
    expect(query("select name from projects")).toEqual([["Spring"]]);
  },

  async "An existing database"({ open, sees, query }) {
    const page = await open("/suppliers");
    sees(page.text, "Northern Rail");
    expect(page.text).not.toContain("Closed");
    await page.visit("/suppliers/7/edit");
    await page.fill("Name", "Rail");
    await (await page.addRow("contacts")).fill("Email", "desk@example.com");
    await page.submit();
    expect(query("select * from tblSupplier")[0]).toEqual([7, "Rail", "B", 1, 4]);
    expect(query("select * from tblContact")[1]).toEqual([2, 7, "desk@example.com"]);
    await page.press("Delete");
    expect(query("select Active from tblSupplier")).toEqual([[0], [0]]);
  },
};

/** The recipes that need a real browser. `page` is Playwright's. */
export const BROWSER_RECIPES = {
  async "A modal"({ page, start, sees, query }) {
    await page.goto(`${(await start()).url}/claims/1/edit`);
    await page.getByLabel("Title").fill("York");
    await press(page, "New project");
    await press(page, "Cancel");
    for (const name of ["Autumn fair", "Winter sale"]) {
      await press(page, "New project");
      expect(await page.getByLabel("Name").inputValue()).toBe("");
      await page.getByLabel("Name").fill(name);
      await press(page, "Create Project");
      await page.locator("dialog").waitFor({ state: "hidden" });
      await expect.poll(() => page.getByRole("combobox", { name: "Project" }).inputValue()).toBe(name);
    }
    await press(page, "New project");
    await page.getByLabel("Name").fill("Autumn fair");
    await press(page, "Create Project");
    sees(await textWith(page, "dialog[open]", "taken"), "has already been taken");
    await press(page, "Cancel");
    await press(page, "Update Claim");
    await page.waitForURL(/claims\/1$/);
    expect(query("select title, project_id from claims")).toEqual([["York", 3]]);
  },

  async "A rich text editor"({ page, start, query }) {
    const { url } = await start();
    const save = async (edit) => {
      await page.goto(`${url}/claims/1/edit`);
      await page.locator("trix-toolbar button").first().waitFor();
      await edit();
      await press(page, "Update Claim");
      await page.waitForURL(/claims\/1$/);
    };
    await save(async () => {
      await page.getByTitle("Attach Files").waitFor({ state: "detached" });
      await page.getByRole("textbox", { name: "Notes" }).click();
      await page.keyboard.press("Control+b");
      await page.keyboard.type("Urgent");
    });
    expect(await page.textContent("article strong")).toBe("Urgent");
    await patchClaim(url, { notes: '<p onclick="run()">Paid</p><script>run()</script>' });
    await save(() => page.getByLabel("Title").fill("York"));
    expect(query("select title, notes from claims")).toEqual([["York", "<p>Paid</p>"]]);
  },

  async Turbo({ page, start }) {
    await page.goto(`${(await start()).url}/claims/1`);
    await page.getByRole("link", { name: "Edit" }).click();
    await useEditForm(page);
    await press(page, "Update Claim");
    await textWith(page, "turbo-frame", "York: €45.00");
    expect(
      await page.evaluate("performance.getEntriesByType('resource').some((each) => /edit$/.test(each.name))"),
    ).toBe(true);
  },

  async htmx({ page, start, sees, folder }) {
    // No rule of the tutorial's claim is left to the server, so the test adds one to see a 422.
    const models = path.join(folder, "models.js");
    const rule = "$&, validate: (title) => title !== 'York'";
    writeFileSync(models, readFileSync(models, "utf8").replace("length: { maximum: 60 }", rule));
    await page.goto(`${(await start()).url}/claims/1/edit`);
    await useEditForm(page);
    await press(page, "Update Claim");
    await textWith(page, "[data-summary]", "Title is invalid");
    await whenArrived(page);
    await page.getByLabel("Title").fill("Hull");
    await press(page, "Update Claim");
    sees(await textWith(page, "main:has(dl)", "€45.00"), "Claim was updated.");
    expect([new URL(page.url()).pathname, await page.locator("main").count()]).toEqual(["/claims/1/edit", 1]);
  },

  async Deploying({ page, start, folder }) {
    // The release leaves the project's folder, so that it cannot find the packages there.
    for (const name of ["out", "expenses.db"]) renameSync(path.join(folder, name), path.join(folder, "..", name));
    const complaints = [];
    page.on("console", (message) => /Content Security Policy/.test(message.text()) && complaints.push(message.text()));
    const reply = await page.goto(`${(await start(path.join(folder, "../out"))).url}/claims/1/edit`);
    expect(reply.headers()["content-security-policy"]).toContain("script-src 'self'");
    await useEditForm(page);
    await press(page, "Update Claim");
    await textWith(page, "dl", "€45.00");
    expect(complaints).toEqual([]);
  },

  async "Bundling the script"({ page, start }) {
    const asked = [];
    page.on("request", (request) => asked.push(request.url()));
    await page.goto(`${(await start()).url}/claims/1/edit`);
    await useEditForm(page);
    expect(asked.filter((url) => url.includes("_knockform"))).toEqual([]);
    await press(page, "Update Claim");
    await textWith(page, "dl", "€45.00");
  },
};
