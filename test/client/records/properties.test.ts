import fc from "fast-check";
import { record } from "knockform/client/records";
import { expect, test } from "vitest";
import { Post, postSite } from "./support.js";

const rowAt = (post, at) => post.comments()[at % post.comments().length];

const EDITS = {
  insert: (post, at, text) => post.comments.splice(at % 3, 0, { text, notes: at % 2 ? [{ text }] : [] }),
  remove: (post, at) => rowAt(post, at)?.$form.remove(),
  move: (post, at) => rowAt(post, at)?.$form.moveUp(),
  type: (post, at, text) => rowAt(post, at)?.text(text),
  note: (post, at, text) => rowAt(post, at)?.notes.push({ text }),
  dropNote: (post, at) => rowAt(post, at)?.notes.shift(),
  cover: (post, at, caption) => post.cover(at % 3 ? { caption } : null),
  stars: (post, at) => post.stars(at || null),
  undo: (post) => post.$form.undo(),
};

const edit = fc.tuple(fc.constantFrom(...Object.keys(EDITS)), fc.nat(9), fc.stringMatching(/^[ab&=[\]é]{1,3}$/));

const withoutIds = (data) => JSON.parse(JSON.stringify(data, (key, value) => (key === "id" ? undefined : value)));

test("after any edits, some made during a save, the store holds what the viewmodel shows", async () => {
  const { url } = await postSite();
  let count = 0;
  const rounds = fc.array(fc.tuple(fc.array(edit, { maxLength: 6 }), fc.array(edit, { maxLength: 2 })), {
    maxLength: 3,
  });
  const holds = async (given) => {
    const post = record(Post, { title: `Post ${++count}` }, { url });
    const apply = (edits) => {
      for (const [name, at, text] of edits) EDITS[name](post, at, text);
    };
    for (const [before, during] of [...given, [[], []]]) {
      apply(before);
      const saved = post.save();
      apply(during);
      const wanted = withoutIds(post.$form.toJSON());
      expect([await saved, post.$form.messages()]).toEqual([true, []]);
      expect(withoutIds(post.$form.toJSON())).toEqual(wanted);
    }
    const fresh = record(Post, {}, { url });
    await fresh.$form.load(post.id());
    expect([fresh.$form.toJSON(), post.$form.dirty()]).toEqual([post.$form.toJSON(), false]);
  };
  await fc.assert(fc.asyncProperty(rounds, holds), { seed: 6, numRuns: 60 });
});
