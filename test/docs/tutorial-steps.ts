import { readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "vitest";

const PDF = new File(["%PDF hotel"], "hotel.pdf", { type: "application/pdf" });
const summaryOf = (page) => page.summary.join("\n");

/** What a reader tries after each step of the tutorial, by its heading. The steps share one folder and database. */
export const STEPS = {
  Install({ folder }) {
    const { type, dependencies } = JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8"));
    expect([type, dependencies.knockform]).toEqual(["module", expect.stringMatching(/\.tgz$/)]);
  },

  async "A model and its pages"({ open, sees }) {
    const page = await open("/");
    await page.follow("New claim");
    await page.press("Create Claim");
    sees(summaryOf(page), "Title can't be blank");
    expect([page.status, page.path]).toEqual([200, "/claims/new"]);
    await page.fill("Title", "Leeds trade fair");
    await page.press("Create Claim");
    sees(page.text, "Claim was created.");
  },

  async "Your own template"({ open, sees }) {
    const page = await open("/claims/1");
    await page.follow("Edit");
    sees(page.text, "What the money was spent on");
    sees(page.document.querySelector(".kf-submit").value, "Update Claim");
    await page.visit("/app.css");
    expect(page.status).toBe(200);
  },

  async "Nested rows"({ open, sees, query }) {
    const page = await open("/claims/1/edit");
    await page.press("Update Claim");
    sees(summaryOf(page), "Expenses must have at least 1 entry");
    await page.press("Add expense");
    await page.press("Add expense");
    await page.row("expenses", 0).fill({ Description: "Hotel", "Spent on": "2030-03-04", Price: "120" });
    await page.row("expenses", 1).fill({ Description: "Train", "Spent on": "2030-03-05", Price: "0" });
    await page.submit();
    sees(summaryOf(page), "Expense 2: Price must be greater than 0");
    await page.row("expenses", 1).fill("Price", "48.5");
    await page.row("expenses", 1).moveUp();
    await page.submit();
    sees(page.within("li:first-child").text, "€48.50");

    const plain = await open("/claims/1/edit", { javascript: false });
    await plain.press("Add expense");
    expect(plain.rows("expenses")).toHaveLength(3);
    expect(query("select description, spent_on, price from expenses order by position")).toEqual([
      ["Train", "2030-03-05", "48.50"],
      ["Hotel", "2030-03-04", "120.00"],
    ]);
  },

  async "A condition"({ open, sees, query }) {
    const page = await open("/claims/1/edit");
    const asked = () => page.rows("expenses").map(({ text }) => text.match(/Price|Kilometres/g).join());
    expect(asked()).toEqual(["Price", "Price"]);
    await page.row("expenses").fill("Kind", "Mileage");
    expect(asked()).toEqual(["Kilometres", "Price"]);
    await page.submit();
    sees(summaryOf(page), "Expense 1: Kilometres can't be blank");
    await page.row("expenses").fill({ Description: "Drive", Kilometres: "140" });
    await page.submit();
    sees(page.text, "Kilometres 140");
    expect(query("select price from expenses order by position")).toEqual([[null], ["120.00"]]);
  },

  async "A reference"({ open, sees }) {
    const page = await open("/projects/new");
    await page.fill("Name", "Spring catalogue");
    await page.submit();
    await page.visit("/projects/new");
    await page.fill("Name", "Spring catalogue");
    sees(page.errors.name, "has already been taken");
    await page.visit("/claims/1/edit");
    await page.fill("Project", "Spring catalogue");
    await page.submit();
    sees(page.text, "Project Spring catalogue");
    await page.visit("/projects/1");
    await page.press("Delete");
    sees(page.text, "This project cannot be deleted, because other records still refer to it.");
  },

  async "An upload"({ open, sees }) {
    const page = await open("/claims/1/edit");
    expect(page.rows("expenses").map(({ text }) => text.includes("Receipt"))).toEqual([false, true]);
    await page.row("expenses", 1).attach("Receipt", new File(["Hello"], "notes.txt", { type: "text/plain" }));
    sees(page.errors["expenses[1].receipt"], "must be a file of type image/*, .pdf");
    await page.row("expenses", 1).attach("Receipt", PDF);
    await page.submit();
    await page.follow("hotel.pdf");
    expect(page.text).toBe("%PDF hotel");
    expect(page.headers["content-disposition"]).toMatch(/^attachment;/);
    await page.visit("/claims/1/edit");
    expect(page.value("Remove hotel.pdf")).toBe(false);
  },

  async "A total"({ open, sees }) {
    const page = await open("/claims/1/edit");
    sees(page.value("Total"), "€162.00");
    await page.row("expenses").fill("Kilometres", "200");
    sees(page.value("Total"), "€180.00");
  },

  Tests({ printed, sees, query }) {
    sees(printed, "pass 2");
    sees(printed, "fail 0");
    expect(query("select count(*) from claims")).toEqual([[1]]);
  },
};
