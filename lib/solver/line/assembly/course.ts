/**
 * The line that is being solved. A state is an island and the fuel `used` so far, which may run ahead of what has been
 * collected there: the rest was fetched by swimming. Its *level* is that less S for each move made. A *burn* is an
 * efficiency move, and its *depot* is the last island whose fuel it takes. A *cost* is a time less TS for each move.
 */
import { blank, none, shifted } from "./memory";

/** The boat's moves, which is also the number of the last island. */
export let moves = 0;
export let standardFuel: i64 = 0;
/** What a burn costs before any swim. It is negative when efficiency moves are the quicker. */
export let burnCost: f64 = 0;
/** What one edge costs to swim there and back. */
export let swimCost: f64 = 0;
/** The fuel on each island and all before it. */
export let collected = none<i64>();
/** For each stage, the highest level that is solvent all through it. */
export let stageLevels = none<i64>();

/** The islands of a *stage*: the sweep takes stock once in each. It hardly matters to speed from 32 to 256. */
export const STAGE = 64;
/** Beyond any level, with room to add one. */
export const FAR: i64 = 1 << 60;

let loaded = 0;
/** For each stage, a level that no state needs to pass by its end. */
let stagePeaks = none<i64>();
/** They are worked out from this island on. Before it, none would rule out a state. */
let lowered = 0;
let ceilings = none<i64>();

/** Forgets the last line. */
export function begin(islands: i32, fuelEach: i32, burnMinutes: f64, swimMinutes: f64): void {
  heap.reset();
  moves = islands - 1;
  standardFuel = fuelEach;
  burnCost = burnMinutes;
  swimCost = swimMinutes;
  collected = blank<i64>(islands);
  ceilings = blank<i64>(islands);
  stagePeaks = blank<i64>(islands / STAGE + 1);
  stageLevels = blank<i64>(islands / STAGE + 1);
  loaded = 0;
  lowered = islands;
}

/** Takes the next islands' fuel: whole stages of them, unless they are the last. */
export function addFuel(fuel: StaticArray<i32>, count: i32): void {
  const totals = shifted(collected, loaded);
  const each = standardFuel;
  let total = loaded > 0 ? totals[-1] : 0;
  // No move leaves the last island.
  const moved = moves - loaded;
  let paid = each * loaded;
  for (let at = 0; at < count; ) {
    const stage = (loaded + at) / STAGE;
    let least = FAR;
    let peak = stage > 0 ? stagePeaks[stage - 1] : 0;
    for (const end = min(count, at + STAGE); at < end; at++) {
      total += fuel[at];
      paid += each;
      totals[at] = total;
      peak = max(peak, total - paid);
      if (at < moved) least = min(least, total - paid);
    }
    stageLevels[stage] = least;
    // Only a burn from a solvent state raises a level, and that is of use only if it is quicker.
    stagePeaks[stage] = burnCost < 0 ? peak : 0;
  }
  loaded += count;
}

/** The highest level at which the fuel lasts to the end with no further burn. */
export function goal(): i64 {
  return collected[moves] - standardFuel * moves;
}

/** The highest level at which the move from this island swims nothing. A burn there leaves this level. */
export function solventLevel(island: i32): i64 {
  return collected[island] - standardFuel * (island + 1);
}

/** The most fuel that may be used on arrival with the last island still in reach, or more if no state uses that much. */
export function ceiling(island: i32): i64 {
  return island < lowered ? FAR : ceilings[island];
}

/** Works out `count` more ceilings, from the last island back, and returns whether any are left. O(N) in all. */
export function addCeilings(count: i32): bool {
  const totals = collected;
  const first = max(0, lowered - count);
  if (lowered > moves) ceilings[--lowered] = totals[moves];
  let most = ceilings[lowered];
  let depot = most < totals[moves] ? firstAbove(0, most) : moves;
  for (let island = lowered - 1; island >= first; island--) {
    while (depot >= island && totals[depot] > most) depot--;
    most = max(most - standardFuel, depot >= island ? totals[depot] - 1 : -FAR);
    ceilings[island] = most;
  }
  lowered = first;
  // As a level, the ceiling never falls on the way back.
  return first > 0 && most - standardFuel * first < stagePeaks[first / STAGE];
}

export function isPossible(): bool {
  return ceiling(0) >= 0;
}

/** The first island from `from` on by which more than `used` fuel is collected. One must exist. O(log distance). */
export function firstAbove(from: i32, used: i64): i32 {
  let low = from;
  let high = from;
  while (collected[high] <= used) {
    low = high + 1;
    high = min(moves, low + ((low - from) >> 1));
  }
  while (low < high) {
    const middle = (low + high) >> 1;
    if (collected[middle] > used) high = middle;
    else low = middle + 1;
  }
  return low;
}
