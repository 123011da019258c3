import { expect, test } from "vitest";
import { errorOf, go, inExample, press, ready, stored, summaryOf, textOf, valuesOf } from "./support.js";

const items = (page) => page.getByLabel("Item");
const total = (page) => page.getByLabel(/^(Total|Summe)$/).textContent();

async function fillLine(page, index, values) {
  for (const [label, value] of Object.entries(values)) await page.getByLabel(label).nth(index).fill(value);
}

inExample("the order form", (open) => {
  test("a blank line follows the last, the total is exact, and a chosen file outlives an error", async () => {
    const page = await open("/orders/new");
    await fillLine(page, 0, { Item: "Clip", Quantity: "3", Price: "0.10" });
    await fillLine(page, 1, { Item: "Desk", Price: "1,234.5" });
    await expect.poll(() => valuesOf(items(page))).toEqual(["Clip", "Desk", ""]);
    await expect.poll(() => total(page)).toBe("€1,234.80");

    await page.getByRole("combobox", { name: "Handled by" }).fill("supp");
    await page.getByRole("option", { name: "Support desk" }).click();
    await page.getByLabel("Lighting").check();
    await page
      .getByLabel("Attachment")
      .setInputFiles({ name: "plan.svg", mimeType: "image/svg+xml", buffer: Buffer.from("<svg/>") });
    await press(page, "Add address");
    await page.getByLabel("Street").fill("2 Test Lane");
    await press(page, "Create Order");
    await expect.poll(() => summaryOf(page)).toEqual(["Customer can't be blank", "Address: City can't be blank"]);

    await page.getByLabel("Customer").fill("Sample Ltd");
    await page.getByLabel("City").fill("Sampleville");
    await press(page, "Create Order");
    await page.getByText("Order was created.").waitFor();
    expect(await textOf(page)).toMatch(/Support desk.*Lighting.*Sampleville.*Clip.*Desk.*€1,234.80/s);
    expect((await stored(page, page.url())).lines).toHaveLength(2);
    const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("plan.svg").click()]);
    expect(download.suggestedFilename()).toBe("plan.svg");
  });

  test("a draft comes back after a reload, and not after a save", async () => {
    const page = await open("/orders/new");
    await page.getByLabel("Customer").fill("Draft Ltd");
    await fillLine(page, 0, { Item: "Pen", Price: "2" });
    await page.reload();
    await expect.poll(() => valuesOf(items(page))).toEqual(["Pen", ""]);
    await expect.poll(() => total(page)).toBe("€2.00");

    await press(page, "Create Order");
    await page.getByText("Order was created.").waitFor();
    await go(page, "/orders/new");
    expect(await page.getByLabel("Customer").inputValue()).toBe("");
  });

  test("the language changes without a reload, and keeps rows, numbers and errors", async () => {
    const page = await open("/orders/1/edit?remote=1");
    await fillLine(page, 3, { Item: "Rug", Price: "1,000.5" });
    await page.getByLabel("Customer").fill("");
    await press(page, "Update Order");
    await page.evaluate(() => Object.assign(window, { stayed: true }));

    await page.getByRole("link", { name: "DE", exact: true }).click();
    await page.getByRole("heading", { name: "Bestellung bearbeiten" }).waitFor();
    await expect.poll(() => total(page)).toMatch(/^2\.536,20\s€$/);
    await expect.poll(() => errorOf(page.getByLabel("Kunde"))).toBe("darf nicht leer sein");
    expect(await page.getByLabel("Preis").nth(3).inputValue()).toMatch(/^1\.?000,50$/);
    expect(await page.getByRole("link", { name: "DE", exact: true }).getAttribute("aria-current")).toBe("true");
    expect(await page.evaluate(() => window.stayed)).toBe(true);

    await page.getByLabel("Kunde").fill("Beispiel GmbH");
    await page.locator(".kf-submit").click();
    await page.getByText("Alle Änderungen gespeichert").waitFor();
    expect((await stored(page, "/orders/1")).lines[3]).toMatchObject({ item: "Rug", price: "1000.50" });
    await go(page, "/");
    expect(await textOf(page)).toContain("Fragebögen");
  });

  test("without JavaScript, the language links lead to the same form, even from its errors", async () => {
    const page = await open("/orders/new", { javaScriptEnabled: false });
    await press(page, "Create Order");
    for (const [name, heading] of Object.entries({ FR: "Nouvelle commande", ES: "Nuevo pedido" })) {
      await page.getByRole("link", { name, exact: true }).click();
      await page.getByRole("heading", { name: heading }).waitFor();
      await ready(page);
      expect(await page.locator("html").getAttribute("lang")).toBe(name.toLowerCase());
    }
  });
});
