import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import express from "express";
import { defineModel, field, hasMany, html } from "knockform";
import { etaEngine, forms } from "knockform/express";
import request from "supertest";
import { describe, expect, it } from "vitest";
import { etaApp, folderOf, Post, pageOf, showingErrors } from "./support.js";

const card = (block) => html`<div>${block("<x>")}</div>`;

async function render(views, locals = {}, config = undefined) {
  const app = etaApp(typeof views === "string" ? { "page.eta": views } : views, config).use(forms());
  app.get("/", (_req, res) => res.render("page", { form: Post.form({ comments: [{}] }), card, ...locals }));
  return (await request(showingErrors(app)).get("/")).text;
}

describe("blocks", () => {
  it.each([
    ["an arrow function", "<%= it.card((x) => { %><b><%= x %></b><% }) %>"],
    ["a function expression", "<%= it.card(function (x) { %><b><%= x %></b><% }); %>"],
    ["a raw tag", "<%~ it.card(x => { %><b><%= x %></b><% }) %>"],
    ["a line comment after the brace", "<%= it.card((x) => { // a note (} %><b><%= x %></b><% }) // end %>"],
    ["a block comment after the brace", "<%= it.card((x) => { /* it's { */ %><b><%= x %></b><% }) %>"],
    ["code beside the braces", "<%= it.card((x) => { const y = x; %><b><%= y %></b><% void 0; }); void 0 %>"],
    ["brackets in literals", "<%= it.card((x) => { %><% if (/[(]\\)}/.test('}') || `{`) { %><b><%= x %></b><% } }) %>"],
    ["a loop inside", "<%= it.card((x) => { %><% [x].forEach((y) => { %><b><%= y %></b><% }) %><% }) %>"],
    ["an early return", "<%= it.card((x) => { %><b><%= x %></b><% return %>never<% }) %>"],
    ["a condition around it", '<%= it.card ? it.card((x) => { %><b><%= x %></b><% }) : "" %>'],
    [
      "else in its own tag",
      "<%= it.card((x) => { %><% if (!x) { %>no<% } %><% else { %><b><%= x %></b><% } %><% }) %>",
    ],
    ["a switch", "<%= it.card((x) => { %><% switch (1) { %><% case 1: %><b><%= x %></b><% } %><% }) %>"],
  ])("hand their markup to the helper, with %s", async (_, template) => {
    expect(await render(`a${template}z`)).toBe("a<div><b>&lt;x&gt;</b></div>z");
  });

  it("can be given several to one helper, and to map", async () => {
    const two = (first, second) => html`${second()}|${first()}`;
    expect(await render("<%= it.two(() => { %><i>1</i><% }, () => { %>2<% }) %>", { two })).toBe("2|<i>1</i>");
    expect(await render("<%= [1, 2].map((n) => { %><i><%= n %></i><% }) %>")).toBe("<i>1</i><i>2</i>");
  });

  it("can be kept in a variable when they are a form's", async () => {
    const text = await render(
      '<% const form = it.formFor(it.form, (f) => { %><%= f.input("title") %><% }) %>[<%= form %>]',
    );
    expect(text).toMatch(/^\[<form.*post_title.*<\/form>\]$/s);
  });

  it("keep the whitespace between inline helpers", async () => {
    expect(await render("<%= 1 %> <%= 2 %>\n<%= 3 -%>\n<%= 4 %>")).toBe("1 2\n34");
  });

  it("print values as Eta does, and nothing for null", async () => {
    expect(await render("<%= false %> <%= [1, '<'] %> <%= null %><%~ undefined %><%~ '<br>' %>")).toBe(
      "false 1,&lt; <br>",
    );
  });

  it("leave statements that follow a call in the same tag alone", async () => {
    const template =
      "<% const seen = [] %><% seen.push(1)\n seen.push(2) %><% let x %><% x = it.raw('<i>') %><%= seen %><%= x %>";
    expect(await render(template)).toBe("1,2<i>");
  });

  it("render a tree through a partial that includes itself", async () => {
    const Node = defineModel("node", { name: field.string(), children: hasMany(() => Node) });
    const form = Node.form({ name: "a", children: [{ name: "b", children: [{ name: "c" }] }] });
    const views = {
      "page.eta": '<%= it.formFor(it.form, (f) => { %><%= include("node", { f }) %><% }) %>',
      "node.eta":
        '<%= it.f.input("name") %><%= it.f.fieldsFor("children", (f) => { %><%= include("node", { f }) %><% }) %>',
    };
    const page = pageOf({ text: await render(views, { form }) });
    expect([...page.querySelectorAll("[type=text]")].map((input) => input.value)).toEqual(["a", "b", "c"]);
    expect(page.querySelectorAll("template")).toHaveLength(1);
  });
});

describe("mistakes name the file, the line and the fix", () => {
  const inForm = (tag) => `<%= it.formFor(it.form, (f) => { %>\n${tag}\n<% }) %>`;

  it.each([
    ["no = on a helper", inForm('<% f.input("title") %>'), /page\.eta:2: .*Open it with <%=/],
    ["no = on formFor", "\n<% it.formFor(it.form, (f) => { %>\n<%= f.submit() %>\n<% }) %>", /page\.eta:2: .*<%=/],
    ["no = on fieldsFor", inForm('<% f.fieldsFor("comments", (c) => { %>\nx\n<% }); %>'), /page\.eta:2: .*<%=/],
    ["no = on a helper of the app's", "<% it.card(() => { %>\nx\n<% }) %>", /page\.eta:1: .*<%=/],
    ["a misspelt field", inForm('<%= f.input("titel") %>'), /page\.eta:2: .*Did you mean "title"/],
    ["await in a block", inForm("<%= await 1 %>"), /page\.eta:2: .*Await before it/],
    ["an async block", "<%= it.card(async () => { %>x<% }) %>", /page\.eta:1: .*cannot be async/],
    ["a promise", "\n\n<%= Promise.resolve(1) %>", /page\.eta:3: .*Add await/],
    ["a helper that is not called", "<%= it.card %>", /page\.eta:1: .*Call it/],
    ["an unclosed block", "\n<%= it.card(() => { %>\nx", /page\.eta:2: .*<% }\) %>/],
    ["a missing parenthesis", "<%= it.card(() => { %>\nx<% } %>", /page\.eta:1: The \( .*never closed/],
    ["one brace too many", "\n<% } %>", /page\.eta:2: .*closes nothing/],
    ["bad JavaScript", "<%= 1 + + %>", /page\.eta: .*does not parse/],
    ["an undefined name", "\n<% const a = 1 %>\n<% if (nope) { %><% } %>", /page\.eta:3: nope is not defined/],
    ["a local without its it", "<%= formFor() %>", /page\.eta:1: formFor is not defined\. Write it\.formFor\./],
    ["the same in a block", "<%= it.card(() => { %>\n<%= card %><% }) %>", /page\.eta:2: .*Write it\.card\./],
    ["a missing partial", '\n<%= include("nope") %>', /page\.eta:2: There is no template "nope".*nope\.eta/],
    ["a partial outside the views", '<%= include("../../x") %>', /outside the views/],
  ])("%s", async (_, template, message) => {
    expect(await render(template)).toMatch(message);
  });

  it("in a partial, or in a block that a partial calls", async () => {
    const part = "\n\n<%= it.inner() %>";
    expect(await render({ "page.eta": '<%= include("part") %>', "part.eta": part })).toMatch(
      /^\S+part\.eta:3: it.inner/,
    );
    const page = '<%= include("part", { inner: () => { %>\n<%= nope %><% } }) %>';
    expect(await render({ "page.eta": page, "part.eta": part })).toMatch(/^\S+page\.eta:2: nope/);
  });

  it("when a partial awaits", async () => {
    expect(await render({ "page.eta": '<%= include("a") %>', "a.eta": "<%= await 1 %>" })).toMatch(
      /a\.eta:1: .*includeAsync/,
    );
  });

  it("when forms() is missing", async () => {
    const app = etaApp({ "page.eta": "<%= it.formScripts() %>" });
    await expect(promisify(app.render).call(app, "page")).rejects.toThrow(/page\.eta:1: .*app\.use\(forms\(\)\)/);
  });

  it("when etaEngine is not called", () => {
    expect(() => etaEngine("views/page.eta")).toThrow("Call etaEngine");
  });
});

describe("partials and layouts", () => {
  it.each(["=", "~"])("are escaped once, with the %s tag", async (mark) => {
    const views = {
      "page.eta": `<% layout("/layouts/main", { title: "<T>" }) %><p><%${mark} include("parts/name") %></p>`,
      "parts/name.eta": `<b><%= it.name %></b><%${mark} include("./dot") %>`,
      "parts/dot.eta": "<hr>",
      "layouts/main.eta": `<% layout("outer") %><%= it.title %><%${mark} it.body %>`,
      "outer.eta": `<main><%${mark} it.body %></main>`,
    };
    expect(await render(views, { name: "A&B" })).toBe("<main>&lt;T&gt;<p><b>A&amp;B</b><hr></p></main>");
  });

  it("do not make a local called body safe", async () => {
    expect(await render({ "page.eta": '<%= include("a") %>', "a.eta": "<%= it.body %>" }, { body: "<i>" })).toBe(
      "&lt;i&gt;",
    );
  });

  it("keep Eta's block and capture", async () => {
    const views = {
      "page.eta":
        '<% layout("main") %><% block("head", () => { %><i>h</i><% }) %><% const c = capture(() => { %><u><% }) %><%= c %>',
      "main.eta":
        '<%= block("head") %><%= block("foot", () => { %><b>f</b><% }) %><%= it.body %><% if (block("no")) { %>no<% } %>',
    };
    expect(await render(views)).toBe("<i>h</i><b>f</b><u>");
  });

  it("pass a page's blocks through a layout that has a layout", async () => {
    const views = {
      "page.eta": '<% layout("inner") %><% block("head", () => { %><i>h</i><% }) %>p',
      "inner.eta": '<% layout("outer") %>[<%= it.body %>]',
      "outer.eta": '<%= block("head") %><%= it.body %>',
    };
    expect(await render(views)).toBe("<i>h</i>[p]");
  });

  it("can await outside blocks", async () => {
    const views = {
      "page.eta": '<% const n = await it.n %><%= it.card(() => { %><%= n %><% }) %><%= await includeAsync("a") %>',
      "a.eta": "<i><%= await it.n %></i>",
    };
    expect(await render(views, { n: Promise.resolve(7) })).toBe("<div>7</div><i>7</i>");
  });

  it("are found in any of several views folders, whatever the locals are called", async () => {
    const folders = [
      folderOf({ "shared/a.eta": "first" }),
      folderOf({ "shared/a.eta": "second", "x/page.eta": '<%= include("shared/a") %>' }),
    ];
    const app = express().engine("eta", etaEngine()).set("view engine", "eta").set("views", folders);
    expect(await promisify(app.render).call(app, "x/page", { settings: { mine: true } })).toBe("first");
  });
});

describe("template files", () => {
  const template = "<%= it.card(() => { // é\r\n%>é\r\n<% }) %>";

  it.each([
    ["a byte-order mark and CRLF", `\ufeff${template}`],
    ["UTF-16", Buffer.from(`\ufeff${template}`, "utf16le")],
    ["big-endian UTF-16", Buffer.from(`\ufeff${template}`, "utf16le").swap16()],
  ])("can be saved with %s", async (_, text) => {
    expect(await render({ "page.eta": text })).toBe("<div>é\n</div>");
  });

  it("in a legacy code page are named", async () => {
    expect(await render({ "page.eta": Buffer.from(template, "latin1") })).toMatch(/page\.eta is not UTF-8/);
  });

  it.each([
    [true, "old"],
    [false, "new"],
  ])("with view cache %s show the %s text after an edit", async (cache, text) => {
    const app = etaApp({ "page.eta": '<%= include("a") %>', "a.eta": "old" }).set("view cache", cache);
    await promisify(app.render).call(app, "page");
    writeFileSync(join(app.get("views"), "a.eta"), "new");
    expect(await promisify(app.render).call(app, "page")).toBe(text);
  });

  it("follow Eta's own settings", async () => {
    const config = {
      tags: ["{{", "}}"],
      useWith: true,
      autoFilter: true,
      filterFunction: (value) => String(value).toUpperCase(),
    };
    expect(await render("{{= card((x) => { }}{{= x }}{{= raw('<i>') }}{{ }) }}", {}, config)).toBe(
      "<div>&lt;X&gt;<i></div>",
    );
  });
});
