/** The folder of the scripts and stylesheets. It is the same from the sources and from the compiled package. */
export const BROWSER_BUILD = new URL("../../dist/browser/", import.meta.url);
