/** Waits for all, and then rejects with the first failure. Undefined if there is nothing to wait for. */
export function allDone(work: readonly (Promise<unknown> | undefined)[]): Promise<void> | undefined {
  if (!work.some(Boolean)) return undefined;
  return Promise.allSettled(work).then((results) => {
    for (const result of results) if (result.status === "rejected") throw result.reason;
  });
}
