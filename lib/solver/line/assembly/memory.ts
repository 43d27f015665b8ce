/** Arrays on a heap that is emptied for each line. They have no length and no bounds checks. */

/** Its contents are whatever the memory held. Pages that stay unwritten cost nothing. */
export function blank<T>(length: i32): StaticArray<T> {
  return changetype<StaticArray<T>>(heap.alloc(usize(length) * sizeof<T>()));
}

export function filled<T>(length: i32, value: T): StaticArray<T> {
  const array = blank<T>(length);
  fill<T>(array, 0, length, value);
  return array;
}

export function fill<T>(array: StaticArray<T>, from: i32, to: i32, value: T): void {
  if (sizeof<T>() === 1) memory.fill(addressOf(array, from), u8(value), to - from);
  else for (let at = from; at < to; at++) array[at] = value;
}

export function addressOf<T>(array: StaticArray<T>, index: i32): usize {
  return changetype<usize>(array) + usize(index) * sizeof<T>();
}

/** The same array, with `index` as its element 0. */
export function shifted<T>(array: StaticArray<T>, index: i32): StaticArray<T> {
  return changetype<StaticArray<T>>(addressOf(array, index));
}

/** The value of an array that has not been made yet. */
export function none<T>(): StaticArray<T> {
  return changetype<StaticArray<T>>(0);
}

/** The built-in `min` and `max` of doubles are slow, as they look out for NaN. */
export function lesser(a: f64, b: f64): f64 {
  return b < a ? b : a;
}

export function greater(a: f64, b: f64): f64 {
  return b > a ? b : a;
}
