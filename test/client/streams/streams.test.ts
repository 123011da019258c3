import { list } from "knockform/client/lists";
import { record } from "knockform/client/records";
import { fromStream, toStream } from "knockform/client/streams";
import ko from "knockout";
import { BehaviorSubject, from, map, Observable, of, Subject, take } from "rxjs";
import { describe, expect, test, vi } from "vitest";
import { Post } from "../records/support.js";

function collect(source) {
  const values = [];
  from(source).subscribe((value) => values.push(value));
  return values;
}

describe("RxJS's from()", () => {
  test("takes a field, and gives its typed values from the current one on", () => {
    const post = record(Post);
    const [direct, later] = [collect(post.stars), collect(toStream(post.stars, { current: false }))];
    post.stars("12");
    expect([direct, later]).toEqual([[3, 12], [12]]);
  });

  test("takes a whole form, as plain data that later changes leave alone", () => {
    const post = record(Post, { title: "A" });
    const values = collect(post.$form);
    post.comments.push({ text: "x" });
    post.comments()[0].text("y");
    expect(values.map(({ title, comments }) => [title, ...comments.map(({ text }) => text)].join())).toEqual([
      "A",
      "A,x",
      "A,y",
    ]);
  });

  test("takes a path, which follows its row and is silent about other fields", () => {
    const post = record(Post, { comments: [{ text: "a" }, { text: "b" }] });
    const values = collect(toStream(post, "comments[1].text"));
    const row = post.comments()[1];
    post.title("Other");
    row.$form.moveUp();
    row.text("c");
    row.$form.remove();
    expect(values).toEqual(["b", "c", undefined]);
  });

  test("takes a path through a hasOne, and through every row", () => {
    const post = record(Post, { comments: [{ text: "a" }] });
    const [captions, texts] = [collect(toStream(post, "cover.caption")), collect(toStream(post, "comments.text"))];
    post.cover({ caption: "Sea" });
    post.comments.unshift({ text: "b" });
    expect(captions).toEqual([undefined, "Sea"]);
    expect(texts).toEqual([["a"], ["b", "a"]]);
  });

  test("takes a list and a field's error", () => {
    const posts = list(Post, { load: false });
    const pages = collect(posts);
    const post = posts.add();
    const errors = collect(post.title.error);
    post.title("");
    expect([pages.map((page) => page.length), errors]).toEqual([
      [0, 1],
      [null, "can't be blank"],
    ]);
  });

  test("leaves nothing subscribed once it has had enough", () => {
    const post = record(Post);
    const count = post.title.getSubscriptionsCount();
    for (const wanted of [1, 2]) from(toStream(post)).pipe(take(wanted)).subscribe();
    post.title("A");
    expect(post.title.getSubscriptionsCount()).toBe(count);
  });

  test("is refused a value or a path that the model lacks", () => {
    expect(() => toStream(record(Post).stars())).toThrow(/not post\.title\(\)/);
    expect(() => toStream(record(Post), "comments[0].txet")).toThrow(/Did you mean "text"/);
  });
});

describe("an observable from a stream", () => {
  test("holds the latest value, and cannot be written", () => {
    const subject = new Subject();
    const doubled = fromStream(subject.pipe(map((value) => value * 2)), 0);
    const seen = [doubled()];
    doubled.subscribe((value) => seen.push(value));
    subject.next(2);
    expect([seen, fromStream(new BehaviorSubject("now"))()]).toEqual([[0, 4], "now"]);
    expect(() => doubled(1)).toThrow(/Cannot write/);
  });

  test("tells of an error and of completion, and keeps its last value", () => {
    const [subject, cause] = [new BehaviorSubject(1), new Error("Broken")];
    const [failing, done] = [fromStream(subject), fromStream(of(1, 2))];
    subject.error(cause);
    expect([failing(), failing.error(), failing.completed()]).toEqual([1, cause, false]);
    expect([done(), done.error(), done.completed()]).toEqual([2, null, true]);
  });

  test("unsubscribes once when it is disposed of", () => {
    const teardown = vi.fn();
    const latest = fromStream(new Observable(() => teardown), "first");
    latest.dispose();
    latest.dispose();
    expect([teardown.mock.calls.length, latest()]).toEqual([1, "first"]);
  });

  test.each([
    ["an observer", (observer) => [observer.next, observer.complete]],
    ["callbacks", (next, _error, complete) => [next, complete]],
  ])("takes anything whose subscribe wants %s", (_name, read) => {
    const stop = vi.fn();
    let send;
    let complete;
    const latest = fromStream({
      subscribe(...given) {
        [send, complete] = read(...given);
        return stop;
      },
    });
    send(1);
    complete();
    send(2);
    expect([latest(), latest.completed(), stop.mock.calls.length]).toEqual([1, true, 1]);
  });

  test("takes a Knockout observable, and refuses what is no stream", () => {
    const source = ko.observable(1);
    const latest = fromStream(source);
    source(2);
    latest.dispose();
    expect([latest(), source.getSubscriptionsCount()]).toEqual([2, 0]);
    expect(() => fromStream(Promise.resolve())).toThrow(/subscribe method/);
  });
});
