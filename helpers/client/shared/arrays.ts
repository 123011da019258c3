/** Where two lists differ: past their common start, and before their common end in each. */
export function differingSpan<A, B>(
  before: readonly A[],
  after: readonly B[],
  matches: (a: A, b: B) => boolean,
): [start: number, endBefore: number, endAfter: number] {
  let [start, endBefore, endAfter] = [0, before.length, after.length];
  while (start < endBefore && start < endAfter && matches(before[start] as A, after[start] as B)) start++;
  while (start < endBefore && start < endAfter && matches(before[endBefore - 1] as A, after[endAfter - 1] as B)) {
    endBefore--;
    endAfter--;
  }
  return [start, endBefore, endAfter];
}

export function sameList<T>(a: readonly T[], b: readonly T[]): boolean {
  return a.length === b.length && a.every((each, index) => each === b[index]);
}

/** Whether the items that two lists share come in the same order. */
export function sameOrder<T>(a: readonly T[], b: readonly T[]): boolean {
  const shared = (list: readonly T[], other: Set<T>): T[] => list.filter((each) => other.has(each));
  return sameList(shared(a, new Set(b)), shared(b, new Set(a)));
}

/** `lead` in its order, with each item that only `other` has after the one that it follows there. */
export function mergeOrder<T>(lead: readonly T[], other: readonly T[]): T[] {
  const followers = new Map<T | undefined, T[]>([undefined, ...lead].map((each) => [each, []]));
  let last: T | undefined;
  for (const each of other) {
    if (followers.has(each)) last = each;
    else followers.get(last)?.push(each);
  }
  return [...followers].flatMap(([each, after]) => (each === undefined ? after : [each, ...after]));
}
