import ko from "knockout";
import type { Model } from "../../../model/definition/model.js";
import type { Data, Id } from "../../../model/shape.js";
import type { ViewModel } from "../../viewmodel.js";
import { checkSource, lists } from "../records/internals.js";
import { automate } from "./automatic.js";
import { ListLoader } from "./list-loader.js";
import type { List, ListOptions } from "./list-type.js";
import type { Members } from "./members.js";
import { picksOf } from "./picks.js";
import { Saver } from "./saver.js";

const OPTIONS = ["page", "perPage", "sort", "filter", "load", "autosave", "autoAdd", "warnOnLeave"];

/** Knockout tells `foreach` what was pushed before anyone could turn it into a viewmodel, so that is done first. */
function arrayMethods(members: Members): Data {
  const { shown } = members;
  const { fn } = ko.observableArray;
  const converting =
    (method: "push" | "unshift" | "splice", from: number) =>
    (...items: unknown[]): unknown =>
      Reflect.apply(
        fn[method],
        shown,
        items.map((item, at) => (at < from ? item : members.recordFor(item))),
      );
  const remove = fn.remove.bind(shown);
  return {
    push: converting("push", 0),
    unshift: converting("unshift", 0),
    splice: converting("splice", 2),
    remove,
    destroy: remove,
    destroyAll: fn.removeAll.bind(shown),
  };
}

/**
 * A resource's records as an observable array: paged, sorted and filtered by the server, and edited in the page.
 * @example
 * const posts = list(Post, { perPage: 10, sort: "title" }); // or ko.form.list("/posts")
 * posts.add({ title: "Hello" });
 * await posts.saveAll();
 */
export function list<V = Data>(model: Model<V> | string, options: ListOptions = {}): List<V> {
  checkSource("list", model, options, OPTIONS);
  const listLoader = new ListLoader(model as Model | string, options);
  const { members, loader } = listLoader;
  const { shown } = members;
  const saver = new Saver(members, () => listLoader.refresh());
  const changes = ko.pureComputed(() => [...members.unsaved(), ...members.removed()]);
  const made = Object.assign(shown, arrayMethods(members), listLoader.query.paging, picksOf(shown), {
    ready: ko.pureComputed(() => !!listLoader.blueprint()),
    loading: loader.loading,
    saving: saver.saving,
    error: listLoader.error,
    changes,
    dirty: ko.pureComputed(() => changes().length > 0),
    load: () => loader.load(),
    loadIfNotCached: () => listLoader.loadIfNotCached(),
    put(data: object): void {
      loader.cancel();
      if (!listLoader.put(data)) void loader.load();
    },
    get: (id: Id) => members.get(id),
    // As a click handler it is given the viewmodel and the event, neither of which is a record's values.
    add(values: object = {}, event?: unknown): ViewModel {
      const record = members.recordFor(event ? {} : values);
      const at = shown.peek().indexOf(members.spare.peek() as ViewModel);
      shown.splice(at < 0 ? shown.peek().length : at, 0, record);
      return record;
    },
    saveAll: () => saver.saveAll(false),
    revert: () => members.revert(),
    clear: () => listLoader.clear(),
    dispose(): void {
      stop();
      listLoader.dispose();
    },
  });
  const stop = automate(made, members, saver, options);
  lists.set(made, listLoader);
  if (options.load !== false) void loader.load();
  return made as unknown as List<V>;
}
