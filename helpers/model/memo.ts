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

/** A map's value for a key, which is made if the map has none. */
export function entryOf<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => NoInfer<V>,
): V {
  let value = map.get(key);
  if (value === undefined) {
    value = make();
    map.set(key, value);
  }
  return value;
}
