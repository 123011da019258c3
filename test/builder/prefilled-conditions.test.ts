import { defineModel, field, hasMany } from "knockform";
import { describe, expect, test } from "vitest";
import { brokenIds, render } from "./page.js";

const modelWith = (kind) =>
  defineModel("block", {
    kind,
    caption: field.string({ when: { kind: "image" } }),
    notes: hasMany(defineModel("note", { text: field.string() })),
  });

describe("without JavaScript, a new record that was made with its condition's value", () => {
  test.each([
    ["text box", (f) => f.input("kind", { disabled: true })],
    ["text area", (f) => f.textArea("kind", { disabled: true })],
    ["select", (f) => f.select("kind", ["text", "image"], {}, { disabled: true })],
  ])("posts that value beside a disabled %s", async (_name, control) => {
    const Block = modelWith(field.string());
    const page = render(Block.form({ kind: "image" }), (f) => [control(f), f.input("caption")]);
    page.one("#block_caption").value = "Sea";
    expect(brokenIds(page)).toEqual([]);
    expect((await Block.parse(page.body())).values).toMatchObject({ kind: "image", caption: "Sea" });
  });

  const Locked = modelWith(field.string({ readOnly: true }));
  const pageOf = (form) => render(form, (f) => f.inputs());
  function filledIn() {
    const page = pageOf(Locked.form({ kind: "image" }));
    page.one("#block_caption").value = "Sea";
    return page;
  }

  test("saves what depends on a read-only value if the route gives that value again", async () => {
    const form = await Locked.parse(filledIn().body(), { record: { kind: "image" } });
    expect([form.ok, form.values.caption]).toEqual([true, "Sea"]);
  });

  test("says once that it is left out if the route does not, also after a row was added", async () => {
    const page = filledIn();
    const edited = await Locked.parse(page.body(page.one("[value='add:notes']")));
    const refused = await Locked.parse(pageOf(edited).body());
    expect([...refused.errors]).toMatchObject([{ path: "caption", code: "not_applicable" }]);
    const again = await Locked.parse(pageOf(refused).body());
    expect([again.ok, again.values.caption]).toEqual([true, null]);
  });

  test("refuses nothing where the visitor has changed the condition", async () => {
    const Block = modelWith(field.string());
    const page = pageOf(Block.form({ kind: "image", caption: "Sea" }));
    page.one("#block_kind").value = "text";
    expect((await Block.parse(page.body())).ok).toBe(true);
  });
});
