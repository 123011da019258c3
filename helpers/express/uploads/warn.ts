/** Reports a failure of tidying up, which must not undo work that is done already. */
export function warn(task: string, cause: unknown): void {
  process.emitWarning(`knockform could not ${task}: ${cause}`);
}
