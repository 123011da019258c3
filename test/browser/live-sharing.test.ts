import { forms, resource } from "knockform/express";
import { expect, test } from "vitest";
import { etaApp, listen, Post, postStore } from "../express/support.js";
import { inChromium } from "../support/browser.js";
import { whenBound } from "../support/site.js";

const VIEW = `<!doctype html><title>Posts</title>
<% for (let n = 0; n < 7; n++) { %>
  <%= it.formFor(it.form, { remote: true, url: "/r" + n + "/1", namespace: "n" + n }, (f) => { %>
    <!-- ko live --><!-- /ko --><%= f.input("title") %><%= f.submit("Save " + n) %>
  <% }) %>
<% } %>
<%= it.formScripts({ extras: ["live"] }) %>`;

inChromium("a page that follows seven resources over HTTP/1.1", (newPage) => {
  test("saves, and hears from all of them over one connection", async () => {
    const { store, run } = await postStore();
    await run("insert into posts (title) values ('old')");
    const open = new Set();
    const app = etaApp({ "posts/form.eta": VIEW }).use(forms(), (req, res, next) => {
      const over = () => open.delete(res);
      if (req.path.endsWith("/events")) open.add(res.on("finish", over).on("close", over));
      next();
    });
    for (let n = 0; n < 7; n++) app.use(`/r${n}`, resource(Post, { store, live: true }));
    const page = await newPage();
    await page.goto(`${(await listen(app)).url}/r0/1/edit`);
    await whenBound(page);
    await page.fill("#n0_post_title", "new");
    await page.getByRole("button", { name: "Save 0" }).click();
    const titles = () => page.getByLabel("Title").evaluateAll((inputs) => inputs.map(({ value }) => value));
    await expect.poll(titles).toEqual(Array(7).fill("new"));
    await expect.poll(() => open.size).toBe(1);
  });
});
