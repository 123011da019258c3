import { expect, test } from "vitest";
import { errorOf, go, inExample, press, ready, stored, summaryOf, textOf, valuesOf } from "./support.js";

const SECRET = "must not ask for a password, PIN or card number";

const questions = (page) => page.locator(".question");
const text = (page, index) => questions(page).nth(index).getByLabel("Text");
const choice = (page, question, index) => questions(page).nth(question).getByLabel("Label").nth(index);
const typed = async (page) =>
  Promise.all((await questions(page).all()).map((row) => valuesOf(row.getByRole("textbox"))));

inExample("the questionnaire form", (open, example) => {
  test.each([
    ["with JavaScript", "", true],
    ["with JavaScript, saving in place", "?remote=1", true],
    ["without JavaScript", "", false],
  ])("%s, a nested record goes to the database and back", async (_, query, javaScriptEnabled) => {
    const page = await open(`/questionnaires/new${query}`, { javaScriptEnabled });
    await page.getByLabel("Title").fill("Away day");
    const rows = [
      ["Where?", "Coast", "Hills"],
      ["Why?", "Because"],
      ["When?", "May", ""],
    ];
    for (const [index, [question, ...labels]] of rows.entries()) {
      await press(page, "Add question");
      await text(page, index).fill(question);
      for (const [place, label] of labels.entries()) {
        await press(page, `Add choice (Question ${index + 1})`);
        await choice(page, index, place).fill(label);
      }
    }

    await press(page, "Move up (Question 3)");
    await press(page, "Move down (Question 1)");
    await press(page, "Move up (Question 2, Choice 2)");
    await press(page, "Remove (Question 3)");
    const arranged = (last) => [
      ["When?", "May", last],
      ["Where?", "Hills", "Coast"],
    ];
    expect(await typed(page)).toEqual(arranged(""));

    await press(page, "Create Questionnaire");
    await expect.poll(() => summaryOf(page)).toEqual(["Question 1, Choice 2: Label can't be blank"]);
    expect(await errorOf(choice(page, 0, 1))).toBe("can't be blank");
    expect(await page.locator("[aria-invalid=true]").count()).toBe(1);
    expect(await page.locator(".kf-summary a").getAttribute("href")).toBe(
      `#${await choice(page, 0, 1).getAttribute("id")}`,
    );
    expect(await typed(page)).toEqual(arranged(""));
    expect(await page.getByLabel("Title").inputValue()).toBe("Away day");

    await choice(page, 0, 1).fill("June");
    await press(page, "Create Questionnaire");
    await page.getByText(query ? "All changes saved" : "Questionnaire was created.").waitFor();
    expect(page.url()).toMatch(query ? /new\?remote=1$/ : /questionnaires\/\d+$/);

    // The page must ask for nothing while the server is away, and it asks for its icon only after it has loaded.
    await ready(page);
    await page.goto("about:blank");
    await example.restart();
    await go(page, "/questionnaires");
    await page.getByRole("link", { name: "Edit Away day" }).last().click();
    await page.waitForURL(/edit$/);
    await ready(page);
    expect(await page.getByLabel("Title").inputValue()).toBe("Away day");
    expect(await typed(page)).toEqual(arranged("June"));
  });

  test.each(["", "?remote=1"])("a server's error on a row stays until that value changes (edit%s)", async (query) => {
    const page = await open(`/questionnaires/1/edit${query}`);
    await text(page, 1).fill("What is your password?");
    await text(page, 1).press("Enter");
    await expect.poll(() => summaryOf(page)).toEqual([`Question 2: Text ${SECRET}`]);
    await ready(page);

    await page.getByLabel("Title").pressSequentially(" again");
    await choice(page, 1, 0).fill("Soup");
    expect(await errorOf(text(page, 1))).toBe(SECRET);

    await press(page, "Move up (Question 2)");
    expect([await errorOf(text(page, 0)), await errorOf(text(page, 1))]).toEqual([SECRET, null]);
    await expect.poll(() => summaryOf(page)).toEqual([`Question 1: Text ${SECRET}`]);

    await text(page, 0).fill("What is your favourite?");
    await expect.poll(() => errorOf(text(page, 0))).toBe(null);
    await expect.poll(() => summaryOf(page)).toEqual([]);
  });

  test("saving in place twice stores a new row once", async () => {
    const page = await open("/questionnaires/2/edit");
    await page.getByRole("link", { name: "In place" }).click();
    await page.waitForURL(/remote=1/);
    await ready(page);
    await press(page, "Add question");
    for (const wording of ["More?", "Any more?"]) {
      await text(page, 2).fill(wording);
      await page.getByText("All changes saved").waitFor({ state: "hidden" });
      await press(page, "Update Questionnaire");
      await page.getByText("All changes saved").waitFor();
    }
    expect((await stored(page, "/questionnaires/2")).questions.slice(2)).toMatchObject([{ text: "Any more?" }]);
  });

  test("the preview follows typing, moves, removal and undo", async () => {
    const page = await open("/questionnaires/1/edit");
    const preview = () => page.getByRole("region", { name: "Preview" }).innerText();
    await choice(page, 1, 0).fill("<b>Soup</b>");
    await press(page, "Move up (Question 2)");
    await expect.poll(preview).toMatch(/Team lunch\s+What shall we eat\?\s+<b>Soup<\/b>.*Which day/s);
    await press(page, "Remove (Question 1)");
    await expect.poll(preview).not.toContain("Soup");
    await press(page, "Undo remove");
    await expect.poll(preview).toMatch(/Soup.*Which day/s);
  });

  test("Delete asks first", async () => {
    const page = await open("/questionnaires/2");
    page.once("dialog", (dialog) => dialog.dismiss());
    await press(page, "Delete");
    expect(await stored(page, "/questionnaires/2")).toMatchObject({ id: 2 });
    page.once("dialog", (dialog) => dialog.accept());
    await press(page, "Delete");
    await page.getByText("Questionnaire was deleted.").waitFor();
    expect(await textOf(page)).not.toContain("Delivery feedback");
  });
});
