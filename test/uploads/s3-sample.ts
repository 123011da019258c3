import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { samples } from "../docs/pages.js";
import { ROOT } from "../package/support.js";

/** The path of a module that is the manual's sample, word for word. It is inside the project, so that it finds its packages. */
export function s3Sample() {
  const { code } = samples("ts", ["docs/uploads.md"]).find((sample) => sample.code.includes("function s3Files"));
  mkdirSync(join(ROOT, "data"), { recursive: true });
  const folder = mkdtempSync(join(ROOT, "data/s3-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "s3-files.ts"), code);
  return join(folder, "s3-files.ts");
}

/** Everything that the client would otherwise look for is given, so that it talks to the stand-in alone. */
export function s3Settings(endpoint) {
  const credentials = { accessKeyId: "fake", secretAccessKey: "fake" };
  const config = { endpoint, credentials, region: "us-east-1", forcePathStyle: true, defaultsMode: "standard" };
  const nowhere = join(ROOT, "data/no-such-file");
  const env = { AWS_CONFIG_FILE: nowhere, AWS_SHARED_CREDENTIALS_FILE: nowhere, AWS_EC2_METADATA_DISABLED: "true" };
  return { config, env };
}
