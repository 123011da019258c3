function statusOf(error: unknown): number {
  return Number((error as { status?: unknown } | undefined)?.status);
}

/** A store says with this status that its database is away. */
export function isUnavailable(error: unknown): boolean {
  return statusOf(error) === 503;
}

/** An error with a 4xx status is an answer that a hook chose, and no failure. */
export function isAnswer(error: unknown): boolean {
  return statusOf(error) >= 400 && statusOf(error) < 500;
}
