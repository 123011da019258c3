import { columnOf } from "../columns.js";
import {
  type Declaration,
  type FieldDeclaration,
  isSortable,
  listedFields,
  textFields,
  titleField,
  uses,
} from "../declaration.js";
import { lowerFirst } from "../names.js";
import { lookupName, targetsOf } from "../references.js";
import { type Code, indent, key, lines, member, quote } from "./code.js";

export function routesName({ className }: Declaration): string {
  return `${lowerFirst(className)}Routes`;
}

export function pathOf({ plural }: Declaration): string {
  return encodeURI(`/${plural}`);
}

function hashing({ fields }: Declaration): string | false {
  const digests = fields
    .filter(({ secret }) => secret)
    .map((field) => {
      const value = member("values", field.name);
      return `...(${value} && { ${key(columnOf(field))}: await hashPassword(${value}) }),`;
    });
  return digests.length > 0 && `set: async (_req, { values }) => ({\n${indent(lines(digests))}\n}),`;
}

function nameList(option: string, fields: readonly FieldDeclaration[]): string | false {
  return fields.length > 0 && `${option}: [${fields.map(({ name }) => quote(name)).join(", ")}],`;
}

export function routesFile({ ts, from, fromPath, project }: Code, model: Declaration): string {
  const { className } = model;
  const hasFiles = uses(model, "file");
  const targets = targetsOf(model, project);
  const options = lines(
    "// These pages are open to everyone. The options `authorize` and `scope` restrict them.",
    `store: kyselyStore(db, ${className}${hasFiles ? `, { files: uploads${ts("<DB>")}() }` : ""}),`,
    nameList("filterable", textFields(model)),
    textFields(model).length > 0 && "searchable: true,",
    nameList("sortable", [titleField(model) ?? [], listedFields(model)].flat().filter(isSortable)),
    targets.length > 0 && `context: () => ({ ${targets.map(lookupName).join(", ")} }),`,
    hashing(model),
  );
  return lines(
    'import express from "express";',
    targets.length > 0 && 'import { storeLookup } from "knockform";',
    'import { resource } from "knockform/express";',
    'import { kyselyStore } from "knockform/kysely";',
    project.typescript && 'import type { Kysely } from "kysely";',
    uses(model, "secret") && `import { hashPassword } from ${from("passwords")};`,
    hasFiles && `import { uploadRoutes, uploads } from ${from("uploads")};`,
    `import { ${className} } from ${from("model")};`,
    targets
      .filter((each) => each.className !== className)
      .map((each) => `import { ${each.className} } from ${fromPath(each.module)};`),
    "",
    `export function ${routesName(model)}${ts("<DB>")}(db${ts(": Kysely<DB>")})${ts(": express.Router")} {`,
    targets.map(
      (each) =>
        `  const ${lookupName(each)} = storeLookup(kyselyStore(db, ${each.className}.pick(${quote(each.title)})), { label: ${quote(each.title)} });`,
    ),
    indent(`const routes = resource(${className}, {\n${indent(options)}\n});`),
    `  return express.Router().use(${quote(pathOf(model))}, routes)${hasFiles ? ".use(uploadRoutes(db))" : ""};`,
    "}\n",
  );
}

export function uploadsFile({ ts }: Code): string {
  const [db, id] = [`db${ts(": Kysely<DB>")}`, `id${ts(": string")}`];
  return `import { randomUUID } from "node:crypto";
import { pipeline } from "node:stream/promises";
import express from "express";
${ts('import type { FileStorage } from "knockform/kysely";\n')}import { ${ts("type Kysely, ")}sql } from "kysely";

const PATH = "/uploads/";

// A file is stored in rows of this size, so that it is never in memory whole. Its last row is shorter, or empty.
const PART_BYTES = 256 * 1024;

const partId = (${id}, part${ts(": number")}) => (part === 0 ? id : \`\${id}/\${part}\`);

/** Keeps files in the database, in the same transaction as their record. */
export function uploads${ts("<DB>")}()${ts(": FileStorage<DB>")} {
  return {
    async save(file, transaction) {
      const id = randomUUID();
      for (let part = 0; part * PART_BYTES <= file.size; part++) {
        const bytes = Buffer.from(await file.slice(part * PART_BYTES, (part + 1) * PART_BYTES).arrayBuffer());
        const row = [partId(id, part), part === 0 ? file.name : null, bytes];
        await sql\`insert into uploads (id, name, bytes) values (\${sql.join(row)})\`.execute(transaction);
      }
      return { name: file.name, type: file.type, size: file.size, url: PATH + id };
    },
    async remove({ url, size }, db) {
      for (let part = 0; part * PART_BYTES <= size; part++) {
        await sql\`delete from uploads where id = \${partId(url.slice(PATH.length), part)}\`.execute(db);
      }
    },
  };
}

async function* partsOf${ts("<DB>")}(${db}, ${id}) {
  for (let part = 0; ; part++) {
    const query = sql${ts("<{ bytes: ArrayBuffer }>")}\`select bytes from uploads where id = \${partId(id, part)}\`;
    const [row] = (await query.execute(db)).rows;
    if (!row) throw new Error(\`The upload \${id} was removed while it was being sent.\`);
    yield Buffer.from(row.bytes);
    if (row.bytes.byteLength !== PART_BYTES) return;
  }
}

/** Anyone who has a file's address can fetch it. It is sent as a download, so that it cannot run as a page. */
export function uploadRoutes${ts("<DB>")}(${db})${ts(": express.Router")} {
  return express.Router().get(\`\${PATH}:id\`, (req, res, next) => {
    const id = String(req.params.id);
    sql${ts("<{ name: string }>")}\`select name from uploads where id = \${id} and name is not null\`
      .execute(db)
      .then(({ rows: [file] }) => (file ? pipeline(partsOf(db, id), res.attachment(file.name)) : next()))
      // A visitor who cancels a download is no error.
      .catch((error) => error.code === "ERR_STREAM_PREMATURE_CLOSE" || next(error));
  });
}
`;
}

export function passwordsFile({ ts }: Code): string {
  const text = ts(": string");
  return `import { randomBytes, scrypt, timingSafeEqual } from "node:crypto";

const COST = { N: 2 ** 15, r: 8, p: 3, maxmem: 2 ** 26 };

function derive(password${text}, salt${text})${ts(": Promise<Buffer>")} {
  return new Promise((resolve, reject) => {
    scrypt(password.normalize(), salt, 64, COST, (error, hash) => (error ? reject(error) : resolve(hash)));
  });
}

export async function hashPassword(password${text})${ts(": Promise<string>")} {
  const salt = randomBytes(16).toString("hex");
  return \`\${salt}:\${(await derive(password, salt)).toString("hex")}\`;
}

export async function passwordMatches(password${text}, digest${ts(": string | null")})${ts(": Promise<boolean>")} {
  const [salt, hash] = digest?.split(":") ?? [];
  return !!salt && !!hash && timingSafeEqual(await derive(password, salt), Buffer.from(hash, "hex"));
}
`;
}
