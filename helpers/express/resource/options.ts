import type { Request } from "express";
import type { Form } from "../../model/form/form.js";
import { type Context, type Data, type ServerShape, toArray } from "../../model/shape.js";
import type { Store, Stored } from "../../model/store.js";
import { isStored, isWriteOnly } from "../../model/types/cast.js";
import { checkOptions, UsageError, unknownName } from "../../model/usage-error.js";
import { checkFunctions } from "../forms.js";
import { checkModel } from "../request/read-form.js";

export type Action = "index" | "show" | "new" | "create" | "edit" | "update" | "destroy";

type Awaitable<T> = T | Promise<T>;

/** Carries messages about saves between processes. */
export interface Channel {
  publish(message: string): Promise<void>;
  /** `onReconnect` says that messages may have been missed. The result unsubscribes. */
  subscribe(onMessage: (message: string) => void, onReconnect?: () => void): () => void;
  /** Called after `subscribe`. It resolves once messages arrive, and rejects if they cannot. */
  ready?(): Promise<void>;
}

/**
 * What `resource` takes. Every function may be async.
 * @example
 * resource(Post, { store, scope: (req) => ({ owner_id: userOf(req).id }), sortable: ["title"] });
 */
export interface ResourceOptions<V = Data> {
  readonly store: Store<V>;
  /** Anything falsy is a 403. Actions on one record get it. */
  authorize?(req: Request, action: Action, record?: Stored<V>): Awaitable<unknown>;
  /** Column values that a record must have to be seen. A new record gets them. */
  scope?(req: Request): Awaitable<Data | undefined>;
  /** Columns that only the server decides. It runs before each save, and an error that it adds stops the save. */
  set?(req: Request, form: Form<V> & { readonly ok: true }): Awaitable<Data | undefined>;
  /** Added to the context from `forms`. */
  context?(req: Request): Awaitable<Context>;
  /** More locals for the views. */
  locals?(req: Request): Awaitable<object>;
  /** Where to go after a save. The default is the record's page. */
  location?(record: Stored<V>, req: Request): Awaitable<string>;
  /** The field or column that stands for a record in its address, as in `/posts/high-tide`. */
  readonly slug?: string;
  /** The default is 25. A request may ask for up to 100, or up to this if it is more. */
  readonly perPage?: number;
  /** Where to serve, below the place where it is mounted: `"/articles"`, or `"/"` for that place itself. */
  readonly path?: `/${string}`;
  /** The folder of the views. The default is the model's plural. */
  readonly views?: string;
  readonly sortable?: readonly (keyof V & string)[];
  /** The fields that a list may be filtered by. Its search looks in those that hold text. */
  readonly filterable?: readonly (keyof V & string)[];
  /** Whether `?q=` searches the list. By default it does on the built-in page only. */
  readonly searchable?: boolean;
  /** Pushes saves to open pages: within this process, or through a channel. */
  readonly live?: boolean | Channel;
}

function hasMethods(object: unknown, names: readonly string[]): boolean {
  return names.every((name) => typeof (object as Data | undefined)?.[name] === "function");
}

export function checkResource(model: ServerShape, options: ResourceOptions): void {
  checkModel("resource(Model, { store })", model);
  if (!hasMethods(options?.store, ["find", "list", "save", "delete"])) {
    throw new UsageError("resource needs a store with find, list, save and delete, such as kyselyStore(db, Model).");
  }
  const hooks = ["authorize", "scope", "set", "context", "locals", "location"] as const;
  checkOptions("resource", options, [
    "store",
    ...hooks,
    "slug",
    "perPage",
    "path",
    "views",
    "sortable",
    "filterable",
    "searchable",
    "live",
  ]);
  checkFunctions("resource", options, [...hooks]);
  const { perPage = 1, live, sortable, filterable, slug } = options;
  if (slug !== undefined && (typeof slug !== "string" || !slug)) {
    throw new UsageError('The slug option of resource names a field or a column, such as "slug".');
  }
  if (!Number.isInteger(perPage) || perPage < 1) throw new UsageError("perPage must be a whole number, 1 or more.");
  if (options.path !== undefined && !(typeof options.path === "string" && options.path.startsWith("/"))) {
    throw new UsageError('The path option of resource starts with a slash, as "/articles" and "/" do.');
  }
  if (live && live !== true && !hasMethods(live, ["publish", "subscribe"])) {
    throw new UsageError("The live option of resource is true, or a channel such as postgresChannel(pool).");
  }
  const stored = model.fields.filter((field) => isStored(field) && !isWriteOnly(field));
  const known = ["id", ...stored.map(({ name }) => name)];
  for (const name of [...toArray(sortable), ...toArray(filterable)]) {
    if (!known.includes(name)) throw unknownName(model.name, "field to sort or filter by", name, known);
  }
}
