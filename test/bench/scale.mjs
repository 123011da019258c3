import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { compared, interleave } from "./measure.mjs";

const child = fileURLToPath(new URL("scale-child.mjs", import.meta.url));
const sampler = (rows) => () => JSON.parse(execFileSync(process.execPath, [child, String(rows)]));

export async function benchScale() {
  const { small, large } = await interleave({ small: sampler(1000), large: sampler(10_000) }, 5, 0);
  return [
    compared("Parse, validate and render 10,000 rows", large.time, "1,000 rows", small.time),
    compared("Peak memory for that", large.megabytes, "1,000 rows", small.megabytes, "MB"),
  ];
}
