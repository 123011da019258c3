#!/usr/bin/env node
import { run } from "./command.js";
import { Refusal } from "./refusal.js";

try {
  console.log(run(process.argv.slice(2), process.cwd()));
} catch (error) {
  if (!(error instanceof Refusal)) throw error;
  console.error(`knockform: ${error.message}`);
  process.exitCode = 1;
}
