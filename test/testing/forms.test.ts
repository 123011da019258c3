import { fileURLToPath } from "node:url";
import { visit } from "knockform/testing";
import { describe, expect, test } from "vitest";
import { surveyApp } from "./survey.js";

describe.each([
  ["without JavaScript", false, {}],
  ["with JavaScript", true, {}],
  ["with a remote form", true, { remote: true }],
])("%s", (_name, javascript, formOptions) => {
  async function open() {
    const { app, saved } = surveyApp(formOptions);
    return { page: await visit(app, "/surveys/new", { javascript }), saved };
  }

  test("every kind of control is filled by its label, read back and saved", async () => {
    const { page, saved } = await open();
    const typed = {
      Title: "Lunch & <more> ünï",
      Notes: "one\ntwo",
      Open: true,
      Closes: "2030-01-31",
      Size: "Large",
      Colour: "Green",
      Tags: ["Food", "Fun"],
    };
    await page.fill({ Tags: ["Work"], Red: true });
    await page.fill(typed);
    for (const [label, value] of Object.entries(typed)) expect(page.value(label)).toEqual(value);
    await page.press("Save");
    expect(saved).toMatchObject([Object.fromEntries(Object.entries(typed).map(([k, v]) => [k.toLowerCase(), v]))]);
    expect([page.status, page.path]).toEqual(formOptions.remote ? [201, "/surveys/new"] : [200, "/surveys/1"]);
  });

  test("rows are added, moved and removed at any depth, and an error is read at its row's place", async () => {
    const { page, saved } = await open();
    await page.fill("Title", "Lunch");
    for (const title of ["Where?", "When?", "Who?"]) await (await page.addRow("questions")).fill("Title", title);
    await page.row("questions", -1).moveUp();
    await page.row("questions", 0).remove();
    await page.row("questions", 1).addRow("choices");
    await page.submit();
    expect(page.errors).toEqual({ "questions[1].choices[0].label": "can't be blank" });
    expect(page.row("questions", 1).errors).toEqual({ "choices[0].label": "can't be blank" });
    expect(page.summary).toEqual([expect.stringContaining("Label can't be blank")]);
    expect(page.rows("questions").map((row) => row.value("Title"))).toEqual(["Who?", "When?"]);
    expect(page.value("Title")).toBe("Lunch");
    await page.fill("Label", "Noon");
    await page.row("questions").moveDown();
    await page.submit();
    expect(saved[0].questions).toMatchObject([{ title: "When?", choices: [{ label: "Noon" }] }, { title: "Who?" }]);
  });

  test("an optional child has no index in its path", async () => {
    const { page } = await open();
    await page.addRow("venue");
    await page.submit();
    expect(page.errors).toEqual({ title: "can't be blank", "venue.street": "can't be blank" });
    await page.row("venue").remove();
    expect(page.rows("venue")).toEqual([]);
  });

  test("errors of the server, of a collection and of the whole record are all read", async () => {
    const { page } = await open();
    await page.fill("Title", "Taken");
    await page.submit();
    expect([page.status, page.errors]).toEqual([422, { title: "is taken" }]);
    await page.fill("Title", "Closed");
    await page.submit();
    expect(page.errors).toEqual({ base: "Surveys are closed today" });
    await page.fill("Title", "Many");
    for (const title of "abcd") await (await page.addRow("questions")).fill("Title", title);
    await page.submit();
    expect(page.errors.questions).toMatch(/3/);
    expect(page.errors.base ?? "").not.toMatch(/3/);
  });

  test("a file arrives with its name, type and bytes", async () => {
    const { page, saved } = await open();
    const bytes = Uint8Array.from({ length: 256 }, (_, byte) => byte);
    await page.fill("Title", "Lunch");
    await page.attach("Logo", fileURLToPath(import.meta.url));
    expect(page.value("Logo")).toEqual(["forms.test.ts"]);
    await page.attach("Logo", new File([bytes], "lögo.png", { type: "image/png" }));
    await page.submit();
    const [{ logo }] = saved;
    expect([logo.name, logo.type, new Uint8Array(await logo.arrayBuffer())]).toEqual(["lögo.png", "image/png", bytes]);
    expect(page.path).toBe(formOptions.remote ? "/surveys/new" : "/surveys/1");
  });
});

test("the viewmodel and the controls follow each other", async () => {
  const { app, saved } = surveyApp({ remote: true });
  const page = await visit(app, "/surveys/new", { javascript: true });
  const survey = page.viewmodel();
  await page.fill("Notes", "typed");
  survey.title("Set");
  expect([survey.notes(), page.value("Title"), page.viewmodel("survey") === survey]).toEqual(["typed", "Set", true]);
  survey.save();
  await page.settled();
  expect(saved).toMatchObject([{ title: "Set" }]);
});

test("the script shows an error when a field is left, and sends nothing while there is one", async () => {
  const { app, saved } = surveyApp();
  const page = await visit(app, "/surveys/new", { javascript: true });
  await page.fill("Title", " ");
  expect(page.errors).toEqual({ title: "can't be blank" });
  await page.submit();
  expect([page.status, page.path, saved]).toEqual([200, "/surveys/new", []]);
});
