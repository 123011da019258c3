import type * as Esbuild from "esbuild";
import type * as Jsdom from "jsdom";
import { html } from "../../index.js";
import { peer } from "../peers.js";
import type { Send } from "./script-apis.js";

/** Holds the code that a stand-in script is to be answered with. */
export const MODULE_CODE = "data-module";

/** jsdom runs no modules, so each becomes a deferred script, which runs at the same moment. */
export function withoutModules({ JSDOM }: typeof Jsdom, page: string | Buffer, url: URL): string | Buffer {
  let markup = String(page);
  if (!/type=["']?module/.test(markup)) return page;
  const dom = new JSDOM(markup, { url: url.href, includeNodeLocations: true });
  for (const script of [...dom.window.document.querySelectorAll<HTMLScriptElement>("script[type=module]")].reverse()) {
    const { startOffset, endOffset } = dom.nodeLocation(script) as { startOffset: number; endOffset: number };
    const code = script.src ? `import ${JSON.stringify(script.src)};` : script.text;
    const standIn = html`<script defer src="${script.src || url.href}" ${MODULE_CODE}="${code}"></script>`;
    markup = markup.slice(0, startOffset) + standIn + markup.slice(endOffset);
  }
  return markup;
}

/** A module and what it imports from the application, as one script. */
export async function bundleModule(contents: string, base: string, send: Send): Promise<string> {
  const { build } = await peer<typeof Esbuild>("esbuild");
  const setup = (bundler: Esbuild.PluginBuild): void => {
    bundler.onResolve({ filter: /./ }, ({ path, importer, namespace }) => ({
      path: new URL(path, namespace === "app" ? importer : base).href,
      namespace: "app",
    }));
    bundler.onLoad({ filter: /./ }, async ({ path }) => {
      const { status, body, stream } = await send({ url: new URL(path) });
      stream?.destroy();
      if (status > 299) throw new Error(`Could not load the module ${path}: status ${status}.`);
      return { contents: body };
    });
  };
  const { outputFiles } = await build({
    stdin: { contents },
    plugins: [{ name: "application", setup }],
    bundle: true,
    format: "esm",
    write: false,
    supported: { "import-meta": false },
    logLevel: "silent",
  });
  const report = "(error) => setTimeout(() => { throw error; })";
  return `(async () => { "use strict"; ${outputFiles[0]?.text}\n})().catch(${report});`;
}
