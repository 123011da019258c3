import type { Model } from "../../../model/definition/model.js";
import type { Data } from "../../../model/shape.js";
import { UsageError } from "../../../model/usage-error.js";
import type { ViewModel } from "../../viewmodel.js";
import { checkSource, fetchBlueprint, makeRecord, type SharedOptions } from "./blueprint.js";
import { Endpoint } from "./endpoint.js";

/** What `record` takes after the values. */
export interface RecordOptions extends SharedOptions {
  /** The stored record's version. With a model, the default is the one among the values. */
  readonly version?: string | number;
}

/**
 * Makes a viewmodel with no form, which saves itself. Values with an `id` count as stored.
 * @example
 * const post = record(Post, { title: "Hello" });
 * await post.save();
 */
export function record<V>(model: Model<V>, values?: object | null, options?: RecordOptions): ViewModel<V>;
/**
 * The same from a resource's address, for a page that has no model.
 * @example
 * const post = await ko.form.record("/posts", { title: "Hello" });
 */
export function record<V = Data>(url: string, values?: object | null, options?: RecordOptions): Promise<ViewModel<V>>;
export function record(source: Model | string, values?: object | null, options: RecordOptions = {}): unknown {
  checkSource("record", source, options, ["version"]);
  const data = (values ?? {}) as Data;
  if (typeof data !== "object" || Array.isArray(data) || data instanceof Promise)
    throw new UsageError("record takes an object of values. To load by id: record(Post).$form.load(7).");
  if (typeof source !== "string")
    return makeRecord(source.describe(options), data, options, options.version ?? data[source.version]).formState.root
      .viewmodel;
  return fetchBlueprint(new Endpoint(options, () => ({ url: source }))).then((blueprint) => {
    if (typeof blueprint === "string") throw new Error(`knockform: ${source} did not describe its model. ${blueprint}`);
    return makeRecord(blueprint, data, options, options.version).formState.root.viewmodel;
  });
}
