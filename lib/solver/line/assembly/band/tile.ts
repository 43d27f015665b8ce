/**
 * The recurrence by depots for `LANES` neighbouring credits, two to a SIMD vector.
 *
 * Each island writes the row of its remainder: for each credit, the least cost of a state with at most that remainder.
 * Rows are not kept up to date, but an island's records together cover every state below its remainder. Costs here are
 * less the swim cost for each island passed, so a move in debt is free and a solvent one earns that cost.
 */
import { burnCost, moves, swimCost } from "../course";
import { addressOf, blank, fill, filled, lesser, none, shifted } from "../memory";
import { deficits, lastAlike, recordStarts, records, remainders } from "./depots";

export const LANE_BITS = 5;
/** With S = 999 a tile's rows then take 256 kB, which fits a core's second-level cache. */
export const LANES = 1 << LANE_BITS;
export const ROW_BYTES = 8 * LANES;

/** For each island, the least cost of a burn there from a solvent state, and that state's credit. */
export let solventBurns = none<f64>();
export let solventCredits = none<i32>();
/** The swims of a burn with a lag of `LANES`, and of each less. There is none with a lag below 0. */
let swims = none<f64>();
let unreached = none<f64>();
/** Where `advance` leaves the costs of an island's burns if nobody wants them. */
export let scrap: usize = 0;

let lower: usize = 0;

export function prepareTiles(): void {
  solventBurns = shifted(filled<f64>(moves + 1, Infinity), 1);
  solventCredits = blank<i32>(moves);
  // The start counts as a burn that leaves no credit.
  solventBurns[-1] = 0;
  lower = heap.alloc(ROW_BYTES);
  unreached = filled<f64>(LANES, Infinity);
  swims = filled<f64>(2 * LANES + 1, Infinity);
  for (let lag = 0; lag <= LANES; lag++) swims[LANES - lag] = swimCost * lag;
  scrap = heap.alloc(ROW_BYTES);
}

export class Tile {
  /** The credit of its first lane. */
  credit: i32 = 0;
  /** Rows that islands before this one wrote are another tile's. */
  private born: i32 = 0;
  /** The least cost in each lane; and the same before the running total last passed a multiple of S. */
  private cheapest: StaticArray<f64> = blank<f64>(LANES);
  private earlier: StaticArray<f64> = blank<f64>(LANES);
  /** What each lane has earned by solvent moves beyond the lane before it. Stored costs leave that out. */
  private readonly earned: StaticArray<f64> = blank<f64>(LANES);
  private earnedByLast: f64 = 0;

  constructor(public rows: usize) {}

  /** Empties the tile, for `island` to be its first. */
  reset(credit: i32, island: i32): void {
    this.credit = credit;
    this.born = island;
    this.earnedByLast = 0;
    fill<f64>(this.cheapest, 0, LANES, Infinity);
    fill<f64>(this.earlier, 0, LANES, Infinity);
    fill<f64>(this.earned, 0, LANES, 0);
  }

  /** Writes the least cost in each lane. */
  readCheapest(costs: StaticArray<f64>): void {
    memory.copy(addressOf(costs, 0), addressOf(this.cheapest, 0), ROW_BYTES);
    this.deductEarnings(costs);
  }

  /** Turns a row of stored costs into true ones. */
  deductEarnings(costs: StaticArray<f64>): void {
    if (this.earnedByLast === 0) return;
    for (let lane = 0, earned: f64 = 0; lane < LANES; lane++) {
      earned += this.earned[lane];
      costs[lane] -= earned;
    }
  }

  /** The least cost of a state in this lane that comes to `island` with at most its remainder, or `strictly` less. */
  cheapestUpTo(lane: i32, island: i32, strictly: bool): f64 {
    let least = strictly ? Infinity : load<f64>(this.lastRow(island) + 8 * lane);
    for (let at = recordStarts[island + 1] - 1; at >= recordStarts[island] && records[at] >= this.born; at--)
      least = lesser(least, load<f64>(this.rowOf(records[at]) + 8 * lane));
    for (let each = 0; each <= lane && this.earnedByLast > 0; each++) least -= this.earned[each];
    return least;
  }

  /**
   * Passes one island. `rising` is the least cost of a state one credit below the tile with a lower remainder than the
   * island's, and the same is returned for the tile above. The stored costs of the island's burns go to `burns`.
   */
  advance(island: i32, rising: f64, burns: usize): f64 {
    const lag = deficits[island] - this.credit;
    const solvent = u32(lag) < u32(LANES) ? this.cheapestUpTo(lag, island, false) : Infinity;
    this.gatherLower(island);
    const before = addressOf(this.cheapest, 0);
    if (island < 0 || deficits[island] <= deficits[island - 1]) {
      this.cheapest = this.earlier;
      this.earlier = changetype<StaticArray<f64>>(before);
    }
    const near = max(-1, min(lag, LANES));
    const base = f64x2.splat(burnCost + swimCost * (lag - near - 1));
    const laneSwims = addressOf(swims, LANES - near);
    const earned = addressOf(this.earned, 0);
    const earlier = addressOf(this.earlier, 0);
    const cheapest = addressOf(this.cheapest, 0);
    const old = this.lastRow(island);
    const row = this.rowOf(island);
    const lowerRow = lower;
    let previous = f64x2.splat(rising);
    for (let at: usize = 0; at < usize(ROW_BYTES); at += 16) {
      const own = v128.load(lowerRow + at);
      const ascent = f64x2.add(v128.shuffle<f64>(previous, own, 1, 2), v128.load(earned + at));
      const burn = f64x2.add(f64x2.pmin(v128.load(earlier + at), ascent), f64x2.add(v128.load(laneSwims + at), base));
      v128.store(burns + at, burn);
      v128.store(row + at, f64x2.pmin(f64x2.pmin(v128.load(old + at), own), burn));
      v128.store(cheapest + at, f64x2.pmin(v128.load(before + at), burn));
      previous = own;
    }
    const passed = f64x2.extract_lane(previous, 1) - this.earnedByLast;
    if (lag < LANES) this.rewardSolvent(island, lag, solvent, burns);
    return passed;
  }

  /** Leaves in `lower` each lane's least cost with a lower remainder than the island's. */
  @inline
  private gatherLower(island: i32): void {
    const first = recordStarts[island];
    // Eight vectors at a time, which is as many as stay in registers.
    for (let at: usize = 0; at < usize(ROW_BYTES); at += 128) {
      let a = f64x2.splat(Infinity);
      let b = a;
      let c = a;
      let d = a;
      let e = a;
      let f = a;
      let g = a;
      let h = a;
      for (let record = recordStarts[island + 1] - 1; record >= first && records[record] >= this.born; record--) {
        const from = this.rowOf(records[record]) + at;
        a = f64x2.pmin(v128.load(from), a);
        b = f64x2.pmin(v128.load(from, 16), b);
        c = f64x2.pmin(v128.load(from, 32), c);
        d = f64x2.pmin(v128.load(from, 48), d);
        e = f64x2.pmin(v128.load(from, 64), e);
        f = f64x2.pmin(v128.load(from, 80), f);
        g = f64x2.pmin(v128.load(from, 96), g);
        h = f64x2.pmin(v128.load(from, 112), h);
      }
      const to = lower + at;
      v128.store(to, a);
      v128.store(to, b, 16);
      v128.store(to, c, 32);
      v128.store(to, d, 48);
      v128.store(to, e, 64);
      v128.store(to, f, 80);
      v128.store(to, g, 96);
      v128.store(to, h, 112);
    }
  }

  /** The lanes above `boundary` are solvent on this island, and so is that lane up to the island's remainder. */
  private rewardSolvent(island: i32, boundary: i32, solventCost: f64, burns: usize): void {
    if (boundary + 1 < LANES) {
      this.earned[max(0, boundary + 1)] += swimCost;
      this.earnedByLast += swimCost;
    }
    if (boundary < 0) return;
    const lane = usize(8 * boundary);
    const own = this.rowOf(island) + lane;
    if (solventCost < Infinity)
      for (let at = this.rows + lane; at < own; at += ROW_BYTES) store<f64>(at, load<f64>(at) - swimCost);
    let earned: f64 = 0;
    for (let each = 0; each <= boundary; each++) earned += this.earned[each];
    const burn = lesser(load<f64>(burns + lane), solventBurns[island] + earned);
    const least = lesser(burn, solventCost + earned - swimCost);
    store<f64>(burns + lane, burn);
    store<f64>(own, least);
    this.cheapest[boundary] = lesser(this.cheapest[boundary], least);
  }

  @inline
  private rowOf(island: i32): usize {
    return this.rows + usize(remainders[island]) * ROW_BYTES;
  }

  /** The row of the island's remainder, as the last island with that remainder left it. */
  @inline
  private lastRow(island: i32): usize {
    return lastAlike[island] >= this.born ? this.rowOf(island) : addressOf(unreached, 0);
  }
}
