import { visit } from "knockform/testing";
import { expect, test } from "vitest";
import { echoApp } from "./survey.js";

const FORM = `<form method="post" action="/echo" enctype="multipart/form-data">
  <input type="file" name="off" disabled><input type="file" name="scan">
  <input type="file" name="scan" aria-label="Scan" required><input type="file" name="copy" aria-label="Copy">
  <button>Save</button><button type="reset">Reset</button></form><button id="go">Go</button><p></p>`;

async function withFile(code = "") {
  const { app, requests } = echoApp(`${FORM}<script>const [, , scan, copy] = document.querySelectorAll("input");
    go.onclick = () => { ${code} }</script>`);
  const page = await visit(app, "/", { javascript: true });
  await page.attach("Scan", new File(["text"], "a.txt"));
  const sent = () =>
    [...requests[0].body.matchAll(/name="(\w+)"; filename="(.*)"/g)].map(([, ...both]) => both.join(":"));
  return { page, sent };
}

test("a chosen file satisfies a required input, and is sent in its place", async () => {
  const { page, sent } = await withFile(`document.querySelector("p").append([scan.value, scan.files.item(0).size,
    scan.files instanceof FileList, scan.validity.valid, scan.form.checkValidity(), scan.required].join(" "))`);
  await page.press("Go");
  expect(page.text).toContain("C:\\fakepath\\a.txt 4 true true true true");
  await page.press("Save");
  expect(sent()).toEqual(["scan:", "scan:a.txt", "copy:"]);
});

test("a script can put a file in an input", async () => {
  const { page, sent } = await withFile(
    "const transfer = new DataTransfer(); transfer.items.add(scan.files[0]); copy.files = transfer.files",
  );
  await page.press("Go");
  await page.press("Save");
  expect(sent()).toEqual(["scan:", "scan:a.txt", "copy:a.txt"]);
});

test.each(["Go", "Reset"])("an input that is emptied has no file: %s", async (button) => {
  const { page } = await withFile('scan.value = ""');
  await page.press(button);
  expect(page.value("Scan")).toEqual([]);
  await expect(page.press("Save")).rejects.toThrow("A browser would not send this form. scan:");
});
