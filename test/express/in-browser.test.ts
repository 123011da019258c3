import { truncateSync } from "node:fs";
import { join } from "node:path";
import axe from "axe-core";
import express from "express";
import helmet from "helmet";
import { field } from "knockform";
import { forms, resource } from "knockform/express";
import { expect, it, onTestFinished } from "vitest";
import { PATIENCE } from "../../helpers/express/request/stream.js";
import { inChromium } from "../support/browser.js";
import { folderOf, formApp, listen, Post, postStore } from "./support.js";

inChromium("in a browser", (newPage) => {
  it("the built-in pages pass axe, fit a phone and run under a strict policy", async () => {
    const { store, run } = await postStore();
    await run(
      `insert into posts (title, stars, published) values ('${"long".repeat(40)}', 4, 1), ('Mull', 2, 0), ('Iona', 5, 1)`,
    );
    await run("insert into comments (post_id, text, position) values (1, 'Wet', 0), (1, 'Windy', 1)");
    const policy = helmet.contentSecurityPolicy({ useDefaults: false, directives: { defaultSrc: "'self'" } });
    const { url } = await listen(express().use(policy, forms(), resource(Post, { store, perPage: 2 })));
    const page = await newPage({ viewport: { width: 360, height: 700 } });
    page.on("console", (message) => /Content Security Policy/.test(message.text()) && page.errors.push(message.text()));
    for (const path of ["", "?page=9", "/1", "/1/edit", "/new", "/99"]) {
      await page.goto(`${url}/posts${path}`);
      await page.evaluate(axe.source);
      expect(await page.evaluate("axe.run().then(({ violations }) => violations.map(({ id }) => id))"), path).toEqual(
        [],
      );
      expect(await page.evaluate("document.documentElement.scrollWidth"), path).toBe(360);
    }
  });

  it.each([
    ["comes back as the form", 30_000_000, "input[value=Typed]"],
    ["and too long to wait for comes back as advice", 150_000_000, "text=Go back"],
  ])("a file over the limit %s, not as a broken connection", async (_, size, shown) => {
    // Only the size is to end the server's wait, however long a busy machine takes to send the file.
    const usual = { ...PATIENCE };
    Object.assign(PATIENCE, { idle: 120_000, total: 120_000 });
    onTestFinished(() => void Object.assign(PATIENCE, usual));
    const { url } = await listen(formApp({ model: Post.extend({ cover: field.file() }) }).app);
    const file = join(folderOf({ "large.bin": "" }), "large.bin");
    truncateSync(file, size);
    const page = await newPage({ javaScriptEnabled: false });
    await page.goto(`${url}/posts`);
    // Playwright's setInputFiles would first copy the whole file through its connection to the shared browser.
    const devtools = await page.context().newCDPSession(page);
    const { result } = await devtools.send("Runtime.evaluate", { expression: "document.querySelector('[type=file]')" });
    await devtools.send("DOM.setFileInputFiles", { objectId: result.objectId, files: [file] });
    await page.getByLabel("Title").fill("Typed");
    const [response] = await Promise.all([page.waitForEvent("response"), page.getByLabel("Title").press("Enter")]);
    expect(response.status()).toBe(413);
    await page.locator(shown).waitFor();
    expect(await page.content()).toContain("A file is too large");
  });
});
