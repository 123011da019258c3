const CAPACITY = 200;

/** Remembers results by key. It starts over when full, so that keys which visitors choose cannot grow it. */
export function memo<T>(make: (key: string) => T): (key: string) => T {
  const made = new Map<string, T>();
  return (key) => {
    let value = made.get(key);
    if (value === undefined) {
      if (made.size >= CAPACITY) made.clear();
      value = make(key);
      made.set(key, value);
    }
    return value;
  };
}
