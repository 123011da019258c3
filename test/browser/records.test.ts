import { html } from "knockform";
import { expect, test } from "vitest";
import { Post, postSite } from "../client/records/support.js";
import { inChromium } from "../support/browser.js";
import { inForm } from "../support/site.js";

const EDITOR = { options: { remote: true }, scripts: { extras: ["records"] } };

inChromium("records in a page", (newPage) => {
  async function open(path, more = {}) {
    const world = await postSite([], { ...EDITOR, ...more });
    await world.posts.create({ title: "A", comments: [{ text: "a1" }, { text: "a2" }] });
    await world.posts.create({ title: "B", comments: [{ text: "b1" }] });
    const page = await world.site.open(await newPage(), path);
    const shown = () =>
      page.locator("[name$='[title]'], [name$='[text]']").evaluateAll((all) => all.map(({ value }) => value));
    const save = () => inForm(page, (post) => post.save());
    return { ...world, page, shown, save };
  }

  test("a bound form loads what is stored without losing what was typed", async () => {
    const { page, posts, shown, log } = await open("/posts/1/edit");
    await page.getByLabel("Title").fill("Typed");
    await posts.update(1, { comments: [{ id: 2, text: "theirs" }] });
    await inForm(page, (post) => post.$form.loadIfNotCached());
    expect(log).not.toContain("GET /posts/1");
    await inForm(page, (post) => post.$form.load());
    expect(await shown()).toEqual(["Typed", "a1", "theirs"]);
  });

  test.each(["/posts/1/edit", "/posts/new"])(
    "the form of %s switches to another record, and saves that",
    async (path) => {
      const { page, posts, shown, save } = await open(path);
      await inForm(page, (post) => post.$form.load(2));
      expect(await shown()).toEqual(["B", "b1"]);
      await page.getByLabel("Text").fill("b2");
      expect(await save()).toBe(true);
      expect(await posts.find(2)).toMatchObject({ title: "B", comments: [{ id: 3, text: "b2" }] });
      expect(await posts.find(1)).toMatchObject({ title: "A", comments: [{ text: "a1" }, { text: "a2" }] });
    },
  );

  test("a bound form has its unsaved changes again when it switches back", async () => {
    const { page, posts, shown, save } = await open("/posts/1/edit");
    await page.getByLabel("Text").first().fill("typed");
    await inForm(page, (post) => post.comments()[1].$form.remove());
    await inForm(page, (post) => post.$form.load(2).then(() => post.$form.load(1)));
    expect([await shown(), await save()]).toEqual([["A", "typed"], true]);
    expect((await posts.find(1)).comments).toMatchObject([{ id: 1, text: "typed" }]);
  });

  test("a button deletes a bound form's record, and a refusal is shown in the summary", async () => {
    let allowed = false;
    const { page, posts } = await open("/posts/2/edit", {
      authorize: (_req, action) => action !== "destroy" || allowed,
      form: (f) => [f.errorSummary(), html`<button type="button" data-bind="click: $form.destroy">Delete</button>`],
    });
    await page.getByText("Delete").click();
    await page.getByText("You are not allowed to do this.").waitFor();
    allowed = true;
    await page.getByText("Delete").click();
    await expect.poll(posts.count).toBe(1);
  });

  test("a bound form's save goes through the hooks", async () => {
    const { site, page, save } = await open("/posts/1/edit");
    let seen;
    site.before.put("/api/posts/1", async (req, res) => {
      seen = { key: req.get("X-Key"), body: new URLSearchParams(String(Buffer.concat(await req.toArray()))) };
      res.status(422).json({ problems: [{ field: "title", text: "is dull" }] });
    });
    await inForm(page, (post) =>
      post.$form.configure({
        urlFor: ({ url }) => `/api${url}`,
        methodFor: () => "put",
        headers: { "X-Key": "k" },
        request: (body) => body.set("source", "editor"),
        reply: ({ problems }) => ({ errors: Object.fromEntries(problems.map(({ field, text }) => [field, [text]])) }),
      }),
    );
    expect(await save()).toBe(false);
    expect([seen.key, seen.body.get("source"), seen.body.has("_method")]).toEqual(["k", "editor", false]);
    expect(await page.locator("#post_title-error").textContent()).toBe("is dull");
  });

  test("two forms talk through an event of their own", async () => {
    const form = (it, namespace) => it.formFor(Post.form(), { namespace }, (f) => f.input("title"));
    const script = `const [a, b] = [...document.forms].map((each) => ko.form(each));
      a.title.subscribe((title) => a.$form.emit("named", { title }));
      document.addEventListener("knockform:named", ({ detail }) => b.title(detail.title + "!"));`;
    const { page } = await open("/posts/new", { main: (it) => [form(it, "a"), form(it, "b")], script });
    await page.fill("#a_post_title", "Hi");
    expect(await page.inputValue("#b_post_title")).toBe("Hi!");
  });

  test("a record with no form saves with Rails' token, which no other site gets", async () => {
    const head = html`<meta name="csrf-token" content="secret">`;
    const { site, page } = await open("/posts/new", { head });
    const elsewhere = site.url("/posts").replace("127.0.0.1", "localhost");
    const tokens = await page.evaluate(async (url) => {
      const post = await ko.form.record("/posts", { title: "C" });
      const sent = [];
      post.$form.on("before-save", ({ request }) => sent.push(request.headers["X-CSRF-Token"] ?? null) === 1);
      await post.save();
      post.$form.configure({ url });
      await post.save();
      return sent;
    }, elsewhere);
    expect([tokens, site.requests.map((req) => req.get("X-CSRF-Token"))]).toEqual([["secret", null], ["secret"]]);
  });

  test("a form inside markup that applyBindings binds is still a form", async () => {
    const main = (it) =>
      html`<p id="note" data-bind="text: note"></p>${it.formFor(it.form, EDITOR.options, (f) => f.input("title"))}`;
    const script = 'ko.form.applyBindings({ note: "Hello" }, document.querySelector("main"))';
    const { page, posts, save } = await open("/posts/1/edit", { main, script });
    await page.getByLabel("Title").fill("Typed");
    await save();
    expect([await page.textContent("#note"), (await posts.find()).title]).toEqual(["Hello", "Typed"]);
  });
});
