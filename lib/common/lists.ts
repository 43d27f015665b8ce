export function inGroupsOf<T>(size: number, items: readonly T[]): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, group) =>
    items.slice(group * size, (group + 1) * size),
  );
}

const NEAR = 4;

/**
 * Binary search. `order` is negative where the item at a position comes before the one sought. -1 if there is none.
 * It looks first just past `near`, so items that are sought in their order take constant time.
 */
export function search(length: number, order: (at: number) => number, near = -1): number {
  const isNear = near >= 0 && near + NEAR < length && order(near + NEAR) > 0 && order(near) <= 0;
  for (let low = isNear ? near : 0, high = isNear ? near + NEAR : length; low < high; ) {
    const middle = (low + high) >>> 1;
    const sign = order(middle);
    if (sign === 0) return middle;
    if (sign < 0) low = middle + 1;
    else high = middle;
  }
  return -1;
}

/** The order of `<`, which a plain `sort` also gives. */
export const byCodeUnits = (a: string, b: string) => (a < b ? -1 : a > b ? 1 : 0);
