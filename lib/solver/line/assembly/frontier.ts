/**
 * The Pareto frontier on one island: the states that no other beats in both fuel and cost, in one gap buffer.
 *
 * Levels rise and costs fall from `low` to `high`. States before the gap are solvent. Those after it are in debt, and
 * their costs are stored less `charge`, which makes charging them all one addition.
 */
import { FAR, standardFuel } from "./course";
import { greater } from "./memory";

@unmanaged
export class State {
  level: i64;
  cost: f64;
  /** For a state in debt: from it on, cost never falls by more than this over a stretch of less than S. */
  steepest: f64;
  /** Its last burn in the `History`. */
  node: i32;
}

/** A place in the frontier is the address of its state, and the next is this far on. */
export const STRIDE = 32;

export function state(at: i32): State {
  return changetype<State>(at);
}

/** The last state from `from` on whose level is at most `level`, or `from`. */
export function lastAtMost(from: i32, high: i32, level: i64): i32 {
  if (from + STRIDE >= high || state(from + STRIDE).level > level) return from;
  return searchFrom(from + STRIDE, high, level);
}

function searchFrom(from: i32, high: i32, level: i64): i32 {
  let at = from;
  while (at + 16 * STRIDE < high && state(at + 16 * STRIDE).level <= level) at += 16 * STRIDE;
  if (at + 16 * STRIDE < high) {
    // A bisection with no branch to mispredict.
    at += i32(state(at + 8 * STRIDE).level <= level) * 8 * STRIDE;
    at += i32(state(at + 4 * STRIDE).level <= level) * 4 * STRIDE;
    at += i32(state(at + 2 * STRIDE).level <= level) * 2 * STRIDE;
    return at + i32(state(at + STRIDE).level <= level) * STRIDE;
  }
  while (at + STRIDE < high && state(at + STRIDE).level <= level) at += STRIDE;
  return at;
}

export class Frontier {
  private start: i32 = 0;
  private room: i32 = 0;
  low: i32 = 0;
  gapStart: i32 = 0;
  gapEnd: i32 = 0;
  high: i32 = 0;
  charge: f64 = 0;
  /** `steepest` is out of date for the states up to this level. Above it, it can only be too large. */
  staleUpTo: i64 = -FAR;

  /** It starts with the one state on the first island. */
  constructor() {
    this.widenGap(1);
    this.keepOnly(0, 0);
  }

  /** Leaves one state, whose burns are all settled. */
  keepOnly(level: i64, cost: f64): void {
    this.low = this.start;
    this.gapStart = this.start + STRIDE;
    this.gapEnd = this.high = this.start + this.room;
    state(this.low).level = level;
    state(this.low).cost = cost;
    state(this.low).node = 0;
  }

  get size(): i32 {
    return (this.gapStart - this.low + this.high - this.gapEnd) / STRIDE;
  }

  /** Where the state with most fuel is. */
  get first(): i32 {
    return this.low < this.gapStart ? this.low : this.gapEnd;
  }

  /** Where the state after this one is, or `high`. */
  after(at: i32): i32 {
    return at + STRIDE === this.gapStart ? this.gapEnd : at + STRIDE;
  }

  get cheapest(): i32 {
    return (this.high > this.gapEnd ? this.high : this.gapStart) - STRIDE;
  }

  costAt(at: i32): f64 {
    return state(at).cost + (at < this.gapStart ? 0 : this.charge);
  }

  /** Moves the gap so that the states up to level `boundary` are before it. Returns how many it passed. */
  @inline
  splitAt(boundary: i64): i32 {
    let gapStart = this.gapStart;
    let gapEnd = this.gapEnd;
    for (; gapEnd < this.high && state(gapEnd).level <= boundary; gapEnd += STRIDE, gapStart += STRIDE) {
      state(gapStart).level = state(gapEnd).level;
      state(gapStart).cost = state(gapEnd).cost + this.charge;
      state(gapStart).node = state(gapEnd).node;
    }
    while (gapStart > this.low && state(gapStart - STRIDE).level > boundary) {
      gapStart -= STRIDE;
      gapEnd -= STRIDE;
      state(gapEnd).level = state(gapStart).level;
      state(gapEnd).cost = state(gapStart).cost - this.charge;
      state(gapEnd).steepest = Infinity;
      state(gapEnd).node = state(gapStart).node;
    }
    const passed = abs(gapEnd - this.gapEnd) >> 5;
    this.gapStart = gapStart;
    this.gapEnd = gapEnd;
    return passed;
  }

  /** Works out `steepest` afresh for the states in debt before `end`. */
  measureSlopes(end: i32): void {
    const gapEnd = this.gapEnd;
    let at = end;
    while (at < this.high && state(at).level <= this.staleUpTo) at += STRIDE;
    let steepest = at < this.high ? state(at).steepest : 0;
    for (let reach = at - STRIDE; at > gapEnd; ) {
      at -= STRIDE;
      while (reach >= gapEnd && state(reach).level > state(at).level - standardFuel + 1) reach -= STRIDE;
      steepest = greater(steepest, reach < gapEnd ? Infinity : state(reach).cost - state(at).cost);
      state(at).steepest = steepest;
    }
    this.staleUpTo = -FAR;
  }

  /** Makes room in the gap for this many more states, and returns how far those in debt moved. Amortized O(1). */
  widenGap(states: i32): i32 {
    const solvent = this.gapStart - this.low;
    const inDebt = this.high - this.gapEnd;
    const wanted = max(256, 2 * (this.size + states)) * STRIDE;
    if (wanted > this.room) {
      this.room = max(wanted, 2 * this.room);
      this.start = i32(heap.alloc(this.room));
    }
    const moved = this.start + this.room - this.high;
    memory.copy(this.start, this.low, solvent);
    memory.copy(this.gapEnd + moved, this.gapEnd, inDebt);
    this.low = this.start;
    this.gapStart = this.start + solvent;
    this.gapEnd += moved;
    this.high += moved;
    return moved;
  }

  /** A standard move in debt. It leaves some states no cheaper than the cheapest solvent one. */
  @inline
  chargeDebtors(swimCost: f64, solventCost: f64): void {
    this.charge += swimCost;
    while (this.gapEnd < this.high && state(this.gapEnd).cost + this.charge >= solventCost) this.gapEnd += STRIDE;
  }

  @inline
  dropAbove(level: i64): void {
    while (this.high > this.gapEnd && state(this.high - STRIDE).level > level) this.high -= STRIDE;
    if (this.high > this.gapEnd) return;
    while (this.gapStart > this.low && state(this.gapStart - STRIDE).level > level) this.gapStart -= STRIDE;
  }

  dropDearerThan(cost: f64): void {
    while (this.low < this.gapStart && state(this.low).cost > cost) this.low += STRIDE;
    if (this.low < this.gapStart) return;
    while (this.gapEnd < this.high && state(this.gapEnd).cost + this.charge > cost) this.gapEnd += STRIDE;
  }

  /** Of the solvent states up to `level`, keeps only the cheapest. */
  dropBelow(level: i64): void {
    while (this.low + STRIDE < this.gapStart && state(this.low + STRIDE).level <= level) this.low += STRIDE;
  }
}
