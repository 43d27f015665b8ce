/**
 * The line as the band search sees it. Fuel is counted in its greatest common divisor, in which S is `modulus`. A level
 * is `remainder − credit · modulus`, so a state's *credit* is the whole standard moves that it has saved. An island's
 * *deficit* and remainder are the same split of its solvent level. Island −1 stands for the start.
 */
import { burnCost, collected, moves, standardFuel } from "../course";
import { blank, filled, none, shifted } from "../memory";

/** A tile has a row for each remainder, and an island up to `MOST_RECORDS` records. These keep both in memory. */
const MOST_MODULUS = 1 << 13;
const MOST_MOVES = 1 << 22;
/** Random fuel gives about ln(modulus) records an island. Only long runs of falling remainders give far more. */
const MOST_RECORDS = 32;

export let modulus = 0;
export let remainders = none<i32>();
export let deficits = none<i32>();
export let leastDeficit = 0;
export let greatestDeficit = 0;
/** For each island, the least credit with which a state that comes to it can finish. */
export let leastCredits = none<i32>();
/** For each island, the last one before it with the same remainder, or −2. */
export let lastAlike = none<i32>();
/**
 * An island's *records* are the earlier ones with a lower remainder than its own, and a higher one than all such
 * islands since. They are listed oldest first, from `recordStarts[island]`.
 */
export let records = none<i32>();
export let recordStarts = none<i32>();

function fromStart(): StaticArray<i32> {
  const array = shifted(blank<i32>(moves + 3), 1);
  array[-1] = 0;
  return array;
}

function commonDivisor(): i64 {
  let unit = standardFuel;
  for (let island = 0; island <= moves && unit > 1; island++) {
    for (let rest = collected[island] % unit; rest > 0; ) {
      const next = unit % rest;
      unit = rest;
      rest = next;
    }
  }
  return unit;
}

/** False if the line is too large for the band search. O(N · √modulus). */
export function surveyDepots(): bool {
  const unit = commonDivisor();
  if (standardFuel / unit > MOST_MODULUS || moves > MOST_MOVES) return false;
  modulus = i32(standardFuel / unit);
  remainders = fromStart();
  deficits = fromStart();
  leastDeficit = greatestDeficit = 0;
  for (let island = 0; island <= moves; island++) {
    // Credit falls only by a burn that is quicker than a standard move. Otherwise all deficits below 0 are alike.
    const deficit = max(island + 1 - collected[island] / standardFuel, burnCost < 0 ? i64.MIN_VALUE : -2);
    if (deficit < -(1 << 30)) return false;
    remainders[island] = i32((collected[island] % standardFuel) / unit);
    deficits[island] = i32(deficit);
    leastDeficit = min(leastDeficit, i32(deficit));
    greatestDeficit = max(greatestDeficit, i32(deficit));
  }
  findLeastCredits();
  return findRecords();
}

/** Goes back with the highest level that can finish: a burn reaches the level below it from less than S above. */
function findLeastCredits(): void {
  leastCredits = blank<i32>(moves + 2);
  let credit = deficits[moves] - 1;
  let remainder = remainders[moves];
  leastCredits[moves + 1] = credit;
  for (let island = moves; island >= 0; island--) {
    const own = remainders[island];
    const landing = own <= remainder ? credit : credit + 1;
    if (landing <= deficits[island]) {
      credit = own > 0 ? landing - 1 : landing;
      remainder = (own > 0 ? own : modulus) - 1;
    }
    leastCredits[island] = credit;
  }
}

function findRecords(): bool {
  const room = MOST_RECORDS * (moves + 1) + 256 * modulus;
  const latest = filled<i32>(modulus, -2);
  const latestOf32 = filled<i32>((modulus >> 5) + 1, -2);
  records = blank<i32>(room + modulus);
  recordStarts = fromStart();
  lastAlike = fromStart();
  let count = 0;
  for (let island = -1; island <= moves; island++) {
    const own = remainders[island];
    for (let remainder = own - 1, newest = -2; remainder >= 0; remainder--) {
      if ((remainder & 31) === 31 && latestOf32[remainder >> 5] <= newest) remainder -= 31;
      else if (latest[remainder] > newest) records[count++] = newest = latest[remainder];
    }
    if (count > room) return false;
    recordStarts[island + 1] = count;
    lastAlike[island] = latest[own];
    latest[own] = latestOf32[own >> 5] = island;
  }
  return true;
}
