import path from "node:path";
import { expect, test } from "vitest";
import { ownSource } from "../../helpers/scaffold/own-source.js";
import { projectOf } from "./project.js";

test("knockform is installed from where the running copy came", () => {
  const cache = projectOf({ "my files/k.tgz": "", "node_modules/knockform/package.json": { version: "1.2.3" } });
  const folder = path.join(cache.root, "node_modules/knockform");
  const { root } = projectOf();
  const sourceFor = (asked) => {
    cache.write("package.json", { dependencies: { knockform: asked } });
    return ownSource(root, folder);
  };
  expect(sourceFor("file:my files/k.tgz")).toEqual({ spec: `'${cache.root}/my files/k.tgz'` });
  expect(sourceFor("git+https://example.com/k.git#main")).toEqual({ spec: "git+https://example.com/k.git#main" });
  const packed = { before: `npm pack --ignore-scripts ${folder}`, spec: "./knockform-1.2.3.tgz" };
  expect(sourceFor("file:gone.tgz")).toEqual(packed);
  expect(ownSource(path.join(cache.root, "apps/shop"), folder)).toEqual({});
});

test("a reference has a foreign key, and its migration follows that of its target", () => {
  const project = projectOf();
  project.scaffold("writer handle name");
  project.scaffold("book title author:references=writer:required");
  const [first, second] = Object.entries(project.contents())
    .filter(([name]) => name.includes("_create_"))
    .sort();
  expect(first[0]).toContain("create_writers");
  expect(second[1]).toContain(
    '.addColumn("author_id", "integer", (column) => column.notNull().references("writers.id"))',
  );
  expect(project.read("routes/books.js")).toContain('Writer.pick("name")');
});

test.each([
  ["book author:references", /Scaffold author first/],
  ["book parent:references=book", /needs a string field/],
  ["book title book:references:list", /cannot be a list/],
  ["book title book:references book_id:integer", /"book_id" twice/],
  ["book due:date=a,b", /only a string or an integer/],
  ["book stars:integer=1,x", /"x" cannot be a choice/],
  ["book status=a,,b", /"" cannot be a choice/],
])("%s is refused with the reason", (words, reason) => {
  const project = projectOf();
  expect(() => project.scaffold(words)).toThrow(reason);
  expect(project.contents()).toEqual({});
});
