export { postgresChannel } from "./channel.js";
export { kyselyStore } from "./kysely-store.js";
export type { FileStorage, KyselyStoreOptions } from "./options.js";
export { createSubmissionsTable } from "./submissions.js";
export { createUploadsTable, kyselyUploads } from "./uploads.js";
