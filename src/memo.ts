/** Remembers `compute` for as long as its argument lives. */
export function memo<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const known = new WeakMap<K, V>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as V;
  };
}

export function once<V>(compute: () => V): () => V {
  let known: { value: V } | undefined;
  return () => (known ??= { value: compute() }).value;
}

/** Adds properties that are worked out when first read. JSON and spreading see them as any other. */
export function withLazy<T extends object, L extends object>(
  target: T,
  makers: { [K in keyof L]: () => L[K] },
): T & L {
  for (const [key, make] of Object.entries<() => unknown>(makers)) {
    Object.defineProperty(target, key, { enumerable: true, get: once(make) });
  }
  return target as T & L;
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

function sortedKeys(_: string, value: unknown): unknown {
  if (!value || typeof value !== 'object' || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** The same text for equal data, whatever the order of its keys. */
export function canonical(value: unknown): string {
  return JSON.stringify(value, sortedKeys);
}

/** Without the members that are undefined or null. */
export function defined<T extends object>(value: T): T {
  const given = Object.entries(value).filter(
    ([, member]) => member !== undefined && member !== null,
  );
  return Object.fromEntries(given) as T;
}
