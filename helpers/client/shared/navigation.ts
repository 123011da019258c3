export function navigationEntry(): PerformanceNavigationTiming | undefined {
  return performance.getEntriesByType?.("navigation")[0] as PerformanceNavigationTiming | undefined;
}

/** Names the page's place in the tab's history. The entries that a page adds for its steps carry the first one's key. */
export function entryKey(): string | undefined {
  const { navigation } = window as { navigation?: { currentEntry?: { key: string } } };
  return history.state?.knockformEntry ?? navigation?.currentEntry?.key;
}
