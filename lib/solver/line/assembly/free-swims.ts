/** The inner loop of `../free-swims/`, which says what a key is. */
import { addressOf } from "./memory";

/** One depot's burns, where `keys[n]` is the lowest key that n burns reach. Those from `from` up to `to` burn once more. */
export function burnAll(keys: StaticArray<i32>, from: i32, to: i32, floor: i32, mask: i32): void {
  const floors = i32x4.splat(floor);
  const masks = i32x4.splat(mask);
  // From the top down, so that each key is read before it is lowered.
  let at = to;
  for (; at - 4 >= from; at -= 4) {
    const address = addressOf(keys, at - 4);
    const sources = v128.load(address);
    const landed = i32x4.sub(sources, v128.and(i32x4.sub(sources, floors), masks));
    v128.store(address, i32x4.min_s(landed, v128.load(address, 4)), 4);
  }
  for (; at > from; at--) keys[at] = min(keys[at], keys[at - 1] - ((keys[at - 1] - floor) & mask));
}
