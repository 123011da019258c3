#!/usr/bin/env node
import { run } from "./command.js";
import { CommandError } from "./command-error.js";

try {
  console.log(run(process.argv.slice(2), process.cwd()));
} catch (error) {
  if (!(error instanceof CommandError)) throw error;
  console.error(`knockform: ${error.message}`);
  process.exitCode = 1;
}
