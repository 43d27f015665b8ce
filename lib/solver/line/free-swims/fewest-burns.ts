/**
 * The fewest burns that finish, when swimming is free. For each number of burns it keeps the lowest key, and a depot
 * updates them all in one SIMD loop. O(N · window), where the window of counts is cut at both ends by
 * `BurnPrices`. The plan is rebuilt from one copy of the window a block.
 */
import { EFFICIENCY } from "../../../problem/route.ts";
import type { Stop } from "../../stop.ts";
import type { Kernel } from "../kernel.ts";
import { BLOCK, type BurnPrices } from "./burn-prices.ts";
import type { Depots } from "./keys.ts";

/** The most keys kept for rebuilding: 400 MB. */
const MOST_SAVED = 1e8;

interface Window {
  /** `keys[i]` is the lowest key that at most `first + i` burns reach. */
  first: number;
  keys: Int32Array;
}

export interface Limits {
  /** Looks only for plans with at most this many burns. */
  burns: number;
  /** Keeps at most this many counts from block to block. If that cuts any, the search is no proof. */
  width: number;
  prices: BurnPrices;
}

/** Room for keys in the kernel's memory. It is valid until the kernel next allocates. */
interface Scratch {
  keys: Int32Array;
  burnAll(from: number, to: number, floor: number): void;
}

function scratchFor({ calls }: Kernel, { bits, floors }: Depots): Scratch {
  const length = Math.max(floors.length + 1, (BLOCK + 1) ** 2);
  const address = calls.allocate(4 * length);
  return {
    keys: new Int32Array(calls.memory.buffer, address, length),
    burnAll: (from, to, floor) => calls.burnAll(address, from, to, floor, (1 << bits) - 1),
  };
}

/** The window that it returns lies in the scratch. */
function crossBlock(
  { keys, burnAll }: Scratch,
  depots: Depots,
  block: number,
  start: Window,
  stop: Stop,
): Window | null {
  const { floors, ceilings } = depots;
  keys.set(start.keys);
  let low = 0;
  let high = start.keys.length;
  let sources = high;
  let work = 0;
  for (let depot = block * BLOCK; depot < Math.min(floors.length, (block + 1) * BLOCK) && low < high; depot++) {
    const floor = floors[depot];
    while (sources < high && keys[sources] >= floor) sources++;
    while (sources > low && keys[sources - 1] < floor) sources--;
    keys[high] = keys[high - 1];
    burnAll(low, sources, floor);
    if (keys[high] < keys[high - 1]) high++;
    while (low < high && keys[low] > ceilings[depot + 1]) low++;
    sources = Math.max(sources, low);
    work += 4 + ((sources - low) >> 4);
  }
  return stop(work) ? null : { first: start.first + low, keys: keys.subarray(low, high) };
}

function narrow({ first, keys }: Window, block: number, { burns, width, prices }: Limits): Window {
  const least = (at: number) => first + at + prices.burnsLeft(block, keys[at]);
  let [low, high] = [0, keys.length];
  while (low < high && least(low) > burns) low++;
  while (low < high && least(high - 1) > burns) high--;
  while (high - low > width) {
    if (least(low) > least(high - 1)) low++;
    else high--;
  }
  return { first: first + low, keys: keys.slice(low, high) };
}

/** Goes back block by block. A block makes at most `BLOCK` burns, so only so many counts of its window matter. */
function rebuild({ keys: rows, burnAll }: Scratch, depots: Depots, windows: Window[], burns: number, moves: number) {
  const { bits, floors, wholes } = depots;
  const plan = new Uint8Array(moves);
  const stride = BLOCK + 1;
  for (let block = windows.length - 1, count = burns; block >= 0; block--) {
    const { first, keys } = windows[block];
    const steps = Math.min(BLOCK, floors.length - block * BLOCK);
    const base = Math.max(first, count - steps);
    const size = count - base + 1;
    for (let at = 0; at < size; at++) rows[at] = keys[Math.min(base + at - first, keys.length - 1)];
    for (let step = 0; step < steps; step++) {
      const row = (step + 1) * stride;
      const floor = floors[block * BLOCK + step];
      const from = Math.max(0, size - 1 - (steps - step));
      rows.copyWithin(row + from, row - stride + from, row - stride + size);
      let sources = size - 1;
      while (sources > from && rows[row + sources - 1] < floor) sources--;
      burnAll(row + from, row + sources, floor);
    }
    for (let step = steps - 1; step >= 0; step--) {
      const at = (step + 1) * stride + count - base;
      if (rows[at] === rows[at - stride]) continue;
      plan[wholes[block * BLOCK + step] - (rows[at] >> bits) - 1] = EFFICIENCY;
      count--;
    }
  }
  return plan;
}

/** The plan with the fewest burns within the limits. "none" if there is no such plan, "stopped" if it gave up. */
export function fewestBurns(
  kernel: Kernel,
  depots: Depots,
  limits: Limits,
  stop: Stop,
): Uint8Array | "none" | "stopped" {
  const scratch = scratchFor(kernel, depots);
  const windows: Window[] = [];
  let window: Window | null = { first: 0, keys: Int32Array.of(0) };
  for (let block = 0, saved = 0; block * BLOCK < depots.floors.length; block++) {
    window = narrow(window, block, limits);
    if (window.keys.length === 0) return "none";
    windows.push(window);
    saved += window.keys.length;
    window = crossBlock(scratch, depots, block, window, stop);
    if (!window || saved > MOST_SAVED) return "stopped";
  }
  if (window.keys.length === 0 || window.first > limits.burns) return "none";
  return rebuild(scratch, depots, windows, window.first, kernel.moves);
}
