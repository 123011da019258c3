import { expect, test } from "vitest";
import { onEachDatabase } from "../support/databases.js";
import { useApp } from "./support.js";

const APPLICATION = {
  name: "Test applicant",
  email: "test@example.com",
  country: "DE",
  region: "Hessen",
  employerId: 50_000,
  blocks: [{ kind: "text", body: "Hello" }],
};

onEachDatabase((engine) => {
  const app = useApp(engine);
  const post = (changes) =>
    app
      .http()
      .post("/applications")
      .accept("json")
      .send({ application: { ...APPLICATION, ...changes } });

  test("there are 50,000 employers, each with a name of its own", async () => {
    const employers = await app.db().selectFrom("employers").select("name").execute();
    expect([employers.length, new Set(employers.map(({ name }) => name)).size]).toEqual([50_000, 50_000]);
  });

  test("the server sets the fee, drops what does not apply, and refuses what is not offered", async () => {
    const { body } = await post({ fee: "0.00", passport: "AB123456", visaYears: 4 }).expect(201);
    expect(body.record).toMatchObject({ fee: "20.00", passport: null, visaYears: null });

    const refused = await post({ region: "Yukon", employerId: 50_001, blocks: [{ kind: "image" }] }).expect(422);
    expect(Object.keys(refused.body.errors).sort()).toEqual([
      "blocks[0].description",
      "blocks[0].picture",
      "employerId",
      "region",
    ]);
  });

  test("the list is searched, and names each employer", async () => {
    await post().expect(201);
    const page = await app.visit("/applications");
    await page.fill("Search", "sample");
    await page.submit();
    expect(page.within("tbody").text).toMatch(
      /^Sample applicant Dapper Puffin Lighthouses €80.00 Edit Sample applicant$/,
    );
    await page.fill("Search", "nobody");
    await page.submit();
    expect(page.text).toContain("Nothing matches this search.");
  });

  test("an application's page shows the visa's details only if there is one", async () => {
    await post().expect(201);
    expect((await app.visit("/applications/1")).text).toContain("Passport number");
    expect((await app.visit("/applications/2")).text).toMatch(/Visa needed No Fee €20.00/);
  });
});
