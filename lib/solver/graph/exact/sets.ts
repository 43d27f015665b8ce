/** Sets of up to 64 islands, each held as two 32-bit words: `low` for islands 0 to 31 and `high` for the rest. */
import type { Adjacency } from "../adjacency.ts";

export const MOST_ISLANDS = 64;

export function lowBit(island: number): number {
  return island < 32 ? 1 << island : 0;
}

export function highBit(island: number): number {
  return island < 32 ? 0 : 1 << island;
}

export function has(low: number, high: number, island: number): boolean {
  return ((island < 32 ? low : high) & (1 << island)) !== 0;
}

/** The least member of a set that is not empty. */
export function first(low: number, high: number): number {
  return low !== 0 ? 31 - Math.clz32(low & -low) : 63 - Math.clz32(high & -high);
}

export function size(low: number, high: number): number {
  return high === 0 ? ones(low) : ones(low) + ones(high);
}

export function ones(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function hash(seed: number, low: number, high: number): number {
  const mixed = Math.imul(Math.imul(Math.imul(seed, 0x27d4eb2f) ^ low, 0x9e3779b1) ^ high, 0x85ebca6b);
  const folded = Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35);
  return folded ^ (folded >>> 16);
}

/** Each island's neighbours as a set. */
export interface NeighbourSets {
  readonly low: Int32Array;
  readonly high: Int32Array;
}

export function neighbourSets({ islands, offsets, neighbours }: Adjacency): NeighbourSets {
  const low = new Int32Array(islands);
  const high = new Int32Array(islands);
  for (let island = 0; island < islands; island++) {
    for (let arc = offsets[island]; arc < offsets[island + 1]; arc++) {
      low[island] |= lowBit(neighbours[arc]);
      high[island] |= highBit(neighbours[arc]);
    }
  }
  return { low, high };
}
