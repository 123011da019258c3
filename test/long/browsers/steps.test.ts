import { expect, it } from "vitest";
import { folderOf } from "../../express/support.js";
import { Claim } from "../../steps/application.js";
import { inEachBrowser } from "../../support/each-browser.js";
import { startSite } from "../../support/site.js";

for (const javaScript of [true, false]) {
  inEachBrowser(
    `a form in steps ${javaScript ? "with" : "without"} JavaScript`,
    (newPage) => {
      it("keeps a file and the answers through an error and Back, and saves them", async () => {
        const site = await startSite({ limits: { fileBytes: 10 }, uploads: { directory: folderOf({}) } });
        const claims = await site.resource(Claim);
        const page = await newPage();
        const moving = (action) => (javaScript ? action() : page.navigating(action));
        const press = (intent) => moving(() => page.click(`button[value=${intent}]`));
        const expectShown = (selector, ...texts) => expect.poll(() => page.texts(selector)).toEqual(texts);
        await page.goto(site.url("/claims/new"));
        await page.chooseFiles("#claim_proof", { "large.txt": "x".repeat(11) });
        if (javaScript) await expectShown("[data-error]", "is too large (maximum is 10 bytes)");
        await page.chooseFiles("#claim_proof", { "a.txt": "hi" });
        await press("next");
        await expectShown("[data-step] > h2", "Why");
        await press("next");
        await expectShown("[data-summary] :is(h2, li)", "1 error kept you from going on", "Reason can't be blank");
        await page.fill("#claim_reason", "Rain");
        await moving(() => page.press("Enter"));
        await expectShown("[data-review] dd", "a.txt", "Rain");
        await (javaScript ? page.evaluate(() => history.back()) : press("back"));
        await expectShown("[data-step] > h2", "Why");
        await press("next");
        await page.navigating(() => page.click("[name=commit]"));
        const { proof, reason } = await claims.find();
        expect([site.files.get(proof.url), reason]).toEqual(["hi", "Rain"]);
      });
    },
    { javaScript },
  );
}
