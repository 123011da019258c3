/** Reports a failure of background work, such as tidying up, which must not fail the request. */
export function warn(task: string, cause: unknown): void {
  process.emitWarning(`knockform could not ${task}: ${cause}`);
}
