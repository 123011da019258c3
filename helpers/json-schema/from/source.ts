import { isObject, type JsonSchema } from "../schema.js";

/** A schema and where it stands, as a JSON Pointer. */
export interface Located {
  readonly schema: unknown;
  readonly path: string;
}

/** A keyword that a model cannot honour. */
export interface Unsupported {
  readonly keyword: string;
  /** Such as `#/properties/price/prefixItems`. */
  readonly path: string;
  readonly reason: string;
}

export function below(path: string, key: string | number): string {
  return `${path}/${String(key).replaceAll("~", "~0").replaceAll("/", "~1")}`;
}

function follow(start: unknown, pointer: string): unknown {
  const step = (node: unknown, key: string): unknown =>
    typeof node === "object" && node && Object.hasOwn(node, key) ? (node as JsonSchema)[key] : undefined;
  try {
    const keys = decodeURIComponent(pointer).split("/").slice(1);
    return keys.map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~")).reduce(step, start);
  } catch {
    return undefined;
  }
}

export interface ReadingOptions {
  /** What may go unhonoured: a keyword wherever it stands, or a path with all below it. */
  readonly ignore?: readonly string[];
  /** A property that has no control of its own, such as a map, is typed as JSON in a text area. */
  readonly json?: boolean;
  /** An `id` that is data gets a box to type it in, and is required if the schema says so. */
  readonly askForIds?: boolean;
}

/** The schema that is being read, the document around it, and what could not be honoured so far. */
export class Source {
  readonly unsupported = new Map<string, Unsupported>();

  constructor(
    private readonly root: JsonSchema,
    private readonly document: object | undefined,
    readonly timeZone: string,
    readonly options: ReadingOptions,
  ) {}

  refuse({ keyword, path }: Omit<Unsupported, "reason">, reason: string): undefined {
    if (!this.unsupported.has(path)) this.unsupported.set(path, { keyword, path, reason });
  }

  ignores({ keyword, path }: Omit<Unsupported, "reason">): boolean {
    return !!this.options.ignore?.some((each) => each === keyword || `${path}/`.startsWith(`${each}/`));
  }

  /** What a `$ref` points at, or why that is not known. Nothing is ever fetched. */
  resolve(reference: string): Located | string {
    const { $id } = this.root;
    const path =
      typeof $id === "string" && reference.split("#")[0] === $id ? reference.slice($id.length) || "#" : reference;
    if (!path.startsWith("#")) return `"${reference}" is in another document, which is never fetched. Bundle it first`;
    if (!/^#(\/|$)/.test(path)) return `"${reference}" is an anchor. Write it as a pointer, such as "#/$defs/name"`;
    const schema = follow(this.root, path) ?? follow(this.document, path);
    if (isObject(schema) || typeof schema === "boolean") return { schema, path };
    return `"${reference}" leads to no schema${this.document ? "" : ". Pass the document that holds it as { document }"}`;
  }
}
