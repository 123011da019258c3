import { mkdirSync } from "node:fs";
import path from "node:path";
import { field } from "knockform";
import { expect, test } from "vitest";
import { CommandError } from "../../helpers/scaffold/command-error.js";
import { writeAll } from "../../helpers/scaffold/writing.js";
import { projectOf } from "./project.js";

const VIEWS = ["layouts/application", "posts/form", "posts/index", "posts/show"].map((name) => `views/${name}.eta`);

test("an empty folder gets a whole app, and is told how to start it", () => {
  const project = projectOf();
  const said = project.scaffold("post title:string body:text published:boolean");
  const scripts = ["db/database.js", "db/migrations/create_posts.js", "models/post.js", "routes/posts.js", "server.js"];
  expect(project.names()).toEqual([...scripts, "package.json", "test/posts.test.js", ...VIEWS].sort());
  expect(said).toMatch(/npm pack .*\n {2}npm install \.\/knockform-.*\.tgz express eta knockout kysely@0.28 libsql pg/);
  expect(said).toContain("node server.js");
});

test("the model is what a person would have written", () => {
  const project = projectOf();
  project.scaffold("Invoice customer:required tags:list lines.price:decimal:required address.city");
  expect(project.read("models/invoice.js")).toBe(`import { defineModel, field, hasMany, hasOne } from "knockform";

export const Address = defineModel("address", {
  city: field.string(),
});

export const Line = defineModel("line", {
  price: field.decimal({ presence: true }),
});

export const Invoice = defineModel("invoice", {
  customer: field.string({ presence: true }),
  tags: field.list(field.string()),
  lines: hasMany(Line, { allowDestroy: true, orderBy: "position" }),
  address: hasOne(Address, { allowDestroy: true }),
});
`);
});

test.each([
  ["modules in a CommonJS project", { "package.json": {} }, "", "models/post.mjs"],
  ["modules beside a server with no package.json", { "app.js": "" }, "", "models/post.mjs"],
  ["TypeScript beside a tsconfig.json", { "tsconfig.json": {}, "src/x.ts": "" }, "", "src/models/post.ts"],
  ["TypeScript when asked", {}, " --ts", "models/post.ts"],
  ["JavaScript when asked", { "tsconfig.json": {} }, " --js", "models/post.js"],
])("it writes %s", (_name, files, flag, expected) => {
  const project = projectOf(files);
  project.scaffold(`post title${flag}`);
  expect(project.names()).toContain(expected);
});

test("an app's own server and database are left alone, and it is told only what it lacks", () => {
  const manifest = { dependencies: { express: "5", kysely: "0.28", knockform: "0", ejs: "3" } };
  const files = { "package.json": manifest, "app.js": "// mine", "db.js": "// mine" };
  const project = projectOf(files);
  const before = project.contents();
  const said = project.scaffold("post title");
  expect(project.contents()).toMatchObject(before);
  expect(project.names().filter((name) => /server|database/.test(name))).toEqual([]);
  expect(said).toContain("npm install eta knockout\n");
  expect(said).toContain('const { postRoutes } = require("./routes/posts.mjs");');
  expect(said).toContain("pages.use(postRoutes(db));");
  expect(said).toMatch(/with your migrator:\n {2}db\/migrations\/\d+_create_posts.mjs/);
});

test("a second model needs two lines in the server", () => {
  const project = projectOf();
  project.scaffold("post title");
  expect(project.scaffold("tag name")).toContain(
    'server.js:\n  import { tagRoutes } from "./routes/tags.js";\n\n  app.use(tagRoutes(db));\n',
  );
});

test("the migrator is imported from where the installed Kysely keeps it", () => {
  const project = projectOf({ "node_modules/kysely/package.json": { exports: { "./migration": "./m.js" } } });
  project.scaffold("post title");
  expect(project.read("db/database.js")).toContain('import { Migrator } from "kysely/migration";');
});

test("a dry run lists the files and writes none", () => {
  const project = projectOf({ "models/post.js": "mine" });
  expect(project.scaffold("post title --dry-run")).toMatch(/conflict +models\/post.js[\s\S]*create +routes\/posts.js/);
  expect(project.names()).toEqual(["models/post.js"]);
});

test("one file that differs stops them all, and --force replaces only the model's own", () => {
  const project = projectOf();
  project.scaffold("post title");
  expect(project.scaffold("post title")).not.toMatch(/create |replace /);
  for (const name of ["server.js", "views/layouts/application.eta", "db/database.js"]) project.write(name, "mine");
  const [before, names] = [project.contents(), project.names()];
  expect(() => project.scaffold("post title body")).toThrow(/--force[\s\S]*models\/post.js/);
  expect(project.contents()).toEqual(before);
  expect(project.scaffold("post title body --force")).toContain("will not run it again");
  expect(project.read("models/post.js")).toContain("body");
  expect(Object.values(project.contents()).filter((text) => text === "mine")).toHaveLength(3);
  expect(project.names()).toEqual(names);
});

test("a file where a folder must go, or the reverse, leaves the project as it was", () => {
  const project = projectOf({ views: "a file" });
  expect(() => project.scaffold("post title --force")).toThrow(/in the way of views\/posts/);
  expect(project.contents()).toEqual({ views: "a file" });
  const other = projectOf();
  mkdirSync(path.join(other.root, "routes/posts.js"), { recursive: true });
  expect(() => other.scaffold("post title --force")).toThrow(/in the way of routes\/posts.js/);
  expect(other.names()).toEqual([]);
});

test("a write that fails part of the way is undone", () => {
  const project = projectOf({ "old.js": "mine", blocked: "a file" });
  const changes = ["old.js", "new/deep/a.js", "blocked/b.js"].map((path) => ({ path, text: "x", action: "replace" }));
  expect(() => writeAll(project.root, changes)).toThrow(CommandError);
  expect(project.contents()).toEqual({ "old.js": "mine", blocked: "a file" });
});

test("a table that another migration creates is refused", () => {
  const project = projectOf();
  project.scaffold("post comments.body");
  expect(() => project.scaffold("comment body")).toThrow(/_create_posts.js creates the table comments already/);
  expect(() => project.scaffold("video comments.body")).toThrow(/creates the table comments already/);
});

test.each([
  ["post", /at least one field/],
  ["title:string body:text", /Name a model/],
  ["../post title", /"..\/post" cannot name a model/],
  ["9lives title", /cannot name a model/],
  ["constructor title", /cannot name a model/],
  ["upload title", /reserved/],
  ["knockform_upload title", /reserved/],
  ["post id:integer", /has an id already/],
  ["post errors", /"errors": that name is reserved/],
  ["post __proto__", /reserved/],
  ["post save.title", /"save": that name is reserved/],
  ['post a"<%b', /Start it with a letter/],
  ["post .title", /Start it with a letter/],
  ["post comments.", /Start it with a letter/],
  ["post title:strnig", /no type "strnig". The types: string, text/],
  ["post title:toString", /no type "toString"/],
  ["post title:string:text", /must be "required" or "list"/],
  ["post title title:text", /"title" twice/],
  ["post dueOn due_on", /"due_on" twice/],
  ["post tags tags.name", /"tags" twice/],
  ["post author author_id:integer", /both be labelled "Author"/],
  ["post createdAt:datetime", /"created_at" already/],
  ["post comments.post_id:integer", /"post_id" already/],
  ["post comments.position:integer", /"position" already/],
  ["post posts.title", /both be "posts"/],
  ["post secrets:password:list", /cannot be a list/],
  ["post author.secret:password", /cannot be nested/],
  [`post ${"a".repeat(64)}`, /63 bytes/],
  ["post title --frce", /Unknown option '--frce'/],
  ["post title --ts --js", /one of --ts and --js/],
])("%s is refused with the reason, and nothing is written", (words, reason) => {
  const project = projectOf();
  expect(() => project.scaffold(words)).toThrow(reason);
  expect(() => project.scaffold(words)).toThrow(CommandError);
  expect(project.contents()).toEqual({});
});

test("the help names every type of field, and other commands are refused", () => {
  const { knockform } = projectOf();
  for (const type of Object.keys(field)) expect(knockform("--help")).toContain(type);
  expect(knockform()).toBe(knockform("scaffold", "-h"));
  expect(knockform("--version")).toMatch(/^\d+\.\d+\.\d+/);
  expect(() => knockform("generate")).toThrow(/no command "generate"/);
});
