export const unique = <T>(values: Iterable<T>): T[] => [...new Set(values)];

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** Unlike `Math.max(...values)`, this takes any number of values. */
export const highest = (values: readonly number[], floor = 0): number =>
  values.reduce((best, value) => Math.max(best, value), floor);

export function getOrAdd<K, V>(map: Map<K, V>, key: K, create: () => V): V {
  if (!map.has(key)) map.set(key, create());
  return map.get(key) as V;
}

export function groupBy<T, K>(values: Iterable<T>, keyOf: (value: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const value of values) {
    const key = keyOf(value);
    if (!groups.get(key)?.push(value)) groups.set(key, [value]);
  }
  return groups;
}

/** Defers `compute` until its value is first wanted, and keeps that value. */
export function lazy<T>(compute: () => T): () => T {
  let kept: { value: T } | undefined;
  return () => {
    kept ??= { value: compute() };
    return kept.value;
  };
}

/** The values that `map` has for these keys. `flatMap` would do, at many times the cost on the paths that read a whole queue. */
export function lookUpAll<K, V>(map: ReadonlyMap<K, V>, keys: readonly K[]): V[] {
  const values: V[] = [];
  for (const key of keys) {
    const value = map.get(key);
    if (value !== undefined) values.push(value);
  }
  return values;
}
