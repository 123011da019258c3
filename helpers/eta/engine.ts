import { dirname, extname, resolve } from "node:path";
import { Eta, type EtaConfig } from "eta";
import { type Data, toArray } from "../model/shape.js";
import { UsageError } from "../model/usage-error.js";
import { rewriteBlocks } from "./blocks.js";
import { findTemplate, readTemplate } from "./files.js";
import { missingHelpers } from "./missing-helpers.js";
import { escapeValue, FOOTER, HEADER, locate, runtime, sparingMarkup, withLocation } from "./runtime.js";

/**
 * Eta's own settings. `views` and `cache` follow Express's unless they are given.
 * @example
 * etaEngine({ useWith: true });
 */
export type EtaEngineConfig = Partial<Omit<EtaConfig, "views" | "debug">> & { views?: string | readonly string[] };

type Engine = (file: string, locals: object, done: (error: unknown, html?: string) => void) => void;

function createEta({ views: _views, ...config }: EtaEngineConfig, roots: readonly string[]): Eta {
  const { escapeFunction = escapeValue, filterFunction = String, functionHeader = "", plugins = [] } = config;
  const eta = new Eta({
    autoTrim: false,
    ...config,
    cache: true,
    debug: false,
    escapeFunction: sparingMarkup(escapeFunction),
    filterFunction: (value) => (runtime.holdsMarkup(value) ? (value as string) : filterFunction(value)),
    functionHeader: `${HEADER}\n${functionHeader}`,
    plugins: [...plugins, { processFnString: withLocation }],
  });
  const { compile, render, renderAsync } = eta;
  // Only `debug` numbers the tags, but the code that it adds breaks an `else` or a `case` in a tag of its own.
  const numbering = eta.withConfig({ debug: true });
  const paths = new Map<string, string>();

  eta.readFile = readTemplate;
  eta.resolvePath = (name, { filepath } = {}) => {
    if (!filepath) return name;
    const key = `${filepath}\0${name}`;
    const file = paths.get(key) ?? findTemplate(name, filepath, roots, config.defaultExtension ?? extname(filepath));
    paths.set(key, file);
    return file;
  };
  eta.compile = (source, options = {}) => {
    try {
      const tokens = rewriteBlocks(numbering.parse(source), options.filepath, !!options.async, eta.config.autoEscape);
      eta.parse = () => [...tokens, { t: "e", val: FOOTER }] as ReturnType<Eta["parse"]>;
      return compile.call(eta, source, options);
    } catch (error) {
      // Eta follows a syntax error with all of the compiled code.
      const [, syntax] = /^Bad template syntax\n\n(.*)/.exec((error as Error).message) ?? [];
      const short = syntax && new UsageError(`The JavaScript in this template does not parse: ${syntax}.`);
      throw locate(short || error, options.filepath);
    }
  };
  return Object.assign(eta, {
    runtime,
    render: (...given: Parameters<Eta["render"]>) => runtime.safe(render.apply(eta, given)),
    renderAsync: async (...given: Parameters<Eta["render"]>) => runtime.safe(await renderAsync.apply(eta, given)),
  });
}

/**
 * An Express view engine for Eta, in which a helper can take a block of markup.
 * @example
 * app.engine("eta", etaEngine()).set("view engine", "eta");
 */
export function etaEngine(config: EtaEngineConfig = {}): Engine {
  if (typeof config !== "object") throw new UsageError('Call etaEngine: app.engine("eta", etaEngine()).');
  const cached = new Map<string, Eta>();
  return function engine(this: { root?: string | string[] } | undefined, file, locals, done) {
    const { settings, cache } = locals as { settings?: Data; cache?: boolean };
    const folders = config.views ?? this?.root ?? (settings?.views as string | undefined) ?? dirname(file);
    const roots = toArray(folders).map((folder) => resolve(folder));
    const key = (config.cache ?? cache) ? roots.join("\0") : undefined;
    // Without the view cache an instance lasts for one page, so that a partial in a loop is still compiled once.
    const eta = (key && cached.get(key)) || createEta(config, roots);
    if (key) cached.set(key, eta);
    eta.renderAsync(file, { ...missingHelpers, ...locals }).then(
      (html) => process.nextTick(done, null, String(html)),
      (error) => process.nextTick(done, error),
    );
  };
}
