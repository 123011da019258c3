import type { FileRules } from "../definition/options.js";
import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import { defineType } from "./define.js";
import { isUpload, type StoredFile } from "./files.js";

/** A `File` when uploaded. It is absent from `values` when unchanged on a stored record. */
export const file = defineType<File | StoredFile, FileRules, undefined>("file", {
  file: true,
  localised: false,
  parse: () => new Problem("not_a_file"),
  format: (value) => value.name,
  load(stored) {
    if (isUpload(stored)) return stored;
    const { name, type, size, url } = stored as StoredFile;
    return { name, type, size, url };
  },
  compare: (a, b) => (a === b || ("url" in a && "url" in b && a.url === b.url) ? 0 : 1),
  ...(ON_SERVER && {
    control: "file",
    codes: ["not_a_file", "file_too_large", "files_too_large", "too_many_files"],
    jsonSchema: () => ({
      type: "object",
      properties: {
        name: { type: "string" },
        type: { type: "string" },
        size: { type: "integer" },
        url: { type: "string" },
      },
      required: ["name", "type", "size", "url"],
    }),
  }),
});
