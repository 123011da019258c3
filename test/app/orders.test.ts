import { expect, test } from "vitest";
import { onEachDatabase } from "../support/databases.js";
import { useApp } from "./support.js";

onEachDatabase((engine) => {
  const app = useApp(engine);

  test("an order keeps its references, lines and address", async () => {
    const page = await app.visit("/orders/new");
    await page.fill({ Customer: "Sample Ltd", "Handled by": "Support desk", "Due on": "2031-01-02" });
    await page.fill("Categories", ["Lighting", "Stationery"]);
    await (await page.addRow("lines")).fill({ Item: "Clip", Quantity: 3, Price: "0.10" });
    await (await page.addRow("lines")).fill({ Item: "Desk", Price: "1,234.5" });
    await page.addRow("lines");
    await (await page.addRow("address")).fill({ Street: "2 Test Lane", City: "Sampleville" });
    await page.submit();
    expect(page.text).toMatch(/Support desk.*Jan 2, 2031.*Stationery, Lighting.*2 Test Lane.*€1,234.80/);
    expect((await app.json(page.path)).record.lines).toMatchObject([{ price: "0.10" }, { price: "1234.50" }]);

    await page.follow("Edit");
    await page.fill("Categories", []);
    await page.row("address").remove();
    await page.submit();
    expect((await app.json(page.path)).record).toMatchObject({ categoryIds: [], address: null });
  });

  test("a total is exact at any size, and leaves out a line that is unfinished", async () => {
    const lines = Array.from({ length: 100 }, () => ({ item: "Ship", quantity: 9999, price: "99999999.99" }));
    lines.push({ item: "Clip", quantity: 3, price: "0.01" });
    await app
      .http()
      .post("/orders")
      .accept("json")
      .send({ order: { customer: "Sample Ltd", lines } })
      .expect(201);
    expect((await app.visit("/orders")).text).toContain("€99,989,999,990,001.03");

    const page = await app.visit("/orders/1/edit");
    await page.row("lines", 0).fill("Quantity", "two");
    await page.row("lines", 1).fill("Price", "");
    await page.submit();
    expect([page.status, page.text]).toEqual([422, expect.stringMatching(/Total\s*€119.70/)]);
  });

  test("a user or a category that is not offered is refused", async () => {
    const order = { userId: 99, categoryIds: [2] };
    const { body } = await app.http().patch("/orders/1").accept("json").send({ order }).expect(422);
    expect(Object.keys(body.errors)).toEqual(["userId", "categoryIds"]);
  });

  test("deleting a category takes it off its orders", async () => {
    await app.http().delete("/categories/1").expect(303);
    expect((await app.json("/orders/1")).record.categoryIds).toEqual([]);
  });

  test("an attachment is only ever a download, and goes with its order", async () => {
    const content = "<script>document.title = 'ran'</script>\0é";
    const page = await app.visit("/orders/1/edit");
    await page.attach("Attachment", new File([content], "plan.html", { type: "text/html" }));
    await page.submit();
    const { url } = (await app.json("/orders/1")).record.attachment;
    const { body, headers } = await app.http().get(url).responseType("blob").expect(200);
    expect(String(body)).toBe(content);
    expect(headers).toMatchObject({
      "content-type": "application/octet-stream",
      "content-disposition": expect.stringMatching(/^attachment; filename="?plan\.html/),
      "content-security-policy": "sandbox",
      "x-content-type-options": "nosniff",
    });

    await page.press("Delete");
    await app.http().get(url).expect(404);
  });

  test("a large attachment is stored in parts, comes back whole, and leaves none behind", async () => {
    const content = Buffer.from(Array.from({ length: 600_000 }, (_, at) => at % 251));
    const rows = () => app.db().selectFrom("upload_parts").select("url").execute();
    const page = await app.visit("/orders/1/edit");
    await page.attach("Attachment", new File([content], "plan.bin"));
    await page.submit();
    const { url } = (await app.json("/orders/1")).record.attachment;
    const { body } = await app.http().get(url).responseType("blob").expect(200);
    expect([content.equals(body), (await rows()).length]).toEqual([true, 2]);
    await page.press("Delete");
    expect(await rows()).toEqual([]);
  });

  test("an attachment over 2 MB is an error on its field", async () => {
    const page = await app.visit("/orders/1/edit");
    await page.attach("Attachment", new File([new Uint8Array(2_000_001)], "big.bin"));
    await page.submit();
    expect(page.errors).toEqual({ attachment: expect.stringContaining("is too large") });
  });
});
