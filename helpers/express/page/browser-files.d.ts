/** The browser build as one module, which the build writes. A bundler takes a module along, but not a folder. */
declare module "#browser-files" {
  /** The text of each script and stylesheet, by its name. */
  export const files: ReadonlyMap<string, string>;
}
