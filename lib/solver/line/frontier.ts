/**
 * The states on one island that no other beats in both fuel and cost, in one gap buffer.
 *
 * A state's *level* is the fuel it has used less S for each move made, so a standard move leaves it unchanged. Levels
 * rise and costs fall from `low` to `high`. States before the gap are solvent. Those after it are in debt, and their
 * costs are stored less `charge`, which makes charging them all one addition.
 */

/** The fields of a state. Every position in `cells` that the solver keeps is a multiple of `STRIDE`. */
export const LEVEL = 0;
export const COST = 1;
/** For a state in debt: from it on, cost never falls by more than this over a stretch of less than S. */
export const STEEPEST = 2;
/** Its last burn in the `History`. */
export const NODE = 3;
export const STRIDE = 4;

/** The last state from `from` on whose level is at most `level`, or `from`. */
export function lastAtMost(cells: Float64Array, from: number, high: number, level: number): number {
  let at = from;
  if (at + STRIDE >= high || cells[at + STRIDE + LEVEL] > level) return at;
  while (at + 32 * STRIDE < high && cells[at + 32 * STRIDE + LEVEL] <= level) at += 32 * STRIDE;
  if (at + 32 * STRIDE < high) {
    // A bisection with no branch to mispredict.
    at += +(cells[at + 16 * STRIDE + LEVEL] <= level) * 16 * STRIDE;
    at += +(cells[at + 8 * STRIDE + LEVEL] <= level) * 8 * STRIDE;
    at += +(cells[at + 4 * STRIDE + LEVEL] <= level) * 4 * STRIDE;
    at += +(cells[at + 2 * STRIDE + LEVEL] <= level) * 2 * STRIDE;
    return at + +(cells[at + STRIDE + LEVEL] <= level) * STRIDE;
  }
  while (at + STRIDE < high && cells[at + STRIDE + LEVEL] <= level) at += STRIDE;
  return at;
}

export class Frontier {
  cells = new Float64Array(64 * STRIDE);
  low = 0;
  gapStart = STRIDE;
  gapEnd = this.cells.length;
  high = this.cells.length;
  charge = 0;
  /** `STEEPEST` is out of date for the states up to this level. Above it, it can only be too large. */
  staleUpTo = -Infinity;

  get size(): number {
    return (this.gapStart - this.low + this.high - this.gapEnd) / STRIDE;
  }

  /** Moves the gap so that the states up to level `boundary` are before it. Returns how many it passed. */
  splitAt(boundary: number): number {
    const { cells, low, high, charge } = this;
    let { gapStart, gapEnd } = this;
    for (; gapEnd < high && cells[gapEnd + LEVEL] <= boundary; gapEnd += STRIDE, gapStart += STRIDE) {
      cells[gapStart + LEVEL] = cells[gapEnd + LEVEL];
      cells[gapStart + COST] = cells[gapEnd + COST] + charge;
      cells[gapStart + NODE] = cells[gapEnd + NODE];
    }
    while (gapStart > low && cells[gapStart - STRIDE + LEVEL] > boundary) {
      gapStart -= STRIDE;
      gapEnd -= STRIDE;
      cells[gapEnd + LEVEL] = cells[gapStart + LEVEL];
      cells[gapEnd + COST] = cells[gapStart + COST] - charge;
      cells[gapEnd + STEEPEST] = Infinity;
      cells[gapEnd + NODE] = cells[gapStart + NODE];
    }
    const passed = Math.abs(gapEnd - this.gapEnd);
    this.gapStart = gapStart;
    this.gapEnd = gapEnd;
    return passed;
  }

  /** Works out `STEEPEST` afresh for the states in debt before `end`. */
  measureSlopes(end: number, standardFuel: number): void {
    const { cells, gapEnd, high } = this;
    let at = end;
    while (at < high && cells[at + LEVEL] <= this.staleUpTo) at += STRIDE;
    let steepest = at < high ? cells[at + STEEPEST] : 0;
    for (let reach = at - STRIDE; at > gapEnd; ) {
      at -= STRIDE;
      while (reach >= gapEnd && cells[reach + LEVEL] > cells[at + LEVEL] - standardFuel + 1) reach -= STRIDE;
      const drop = reach < gapEnd ? Infinity : cells[reach + COST] - cells[at + COST];
      if (drop > steepest) steepest = drop;
      cells[at + STEEPEST] = steepest;
    }
    this.staleUpTo = -Infinity;
  }

  /** Makes room in the gap for this many more states, and returns how far those in debt moved. Amortized O(1). */
  widenGap(states: number): number {
    const { cells, low, gapStart, gapEnd, high } = this;
    const length = Math.max(64, 2 * (this.size + states)) * STRIDE;
    if (length > cells.length) this.cells = new Float64Array(Math.max(length, 2 * cells.length));
    this.low = 0;
    this.gapStart = gapStart - low;
    this.high = this.cells.length;
    this.gapEnd = this.high - (high - gapEnd);
    this.cells.set(cells.subarray(low, gapStart), 0);
    this.cells.set(cells.subarray(gapEnd, high), this.gapEnd);
    return this.gapEnd - gapEnd;
  }

  /** A standard move in debt. It leaves some states no cheaper than the cheapest solvent one. */
  chargeDebtors(swimCost: number, solventCost: number): void {
    this.charge += swimCost;
    while (this.gapEnd < this.high && this.cells[this.gapEnd + COST] + this.charge >= solventCost)
      this.gapEnd += STRIDE;
  }

  dropAbove(level: number): void {
    const { cells } = this;
    while (this.high > this.gapEnd && cells[this.high - STRIDE + LEVEL] > level) this.high -= STRIDE;
    if (this.high > this.gapEnd) return;
    while (this.gapStart > this.low && cells[this.gapStart - STRIDE + LEVEL] > level) this.gapStart -= STRIDE;
  }

  dropDearerThan(cost: number): void {
    const { cells } = this;
    while (this.low < this.gapStart && cells[this.low + COST] > cost) this.low += STRIDE;
    if (this.low < this.gapStart) return;
    while (this.gapEnd < this.high && cells[this.gapEnd + COST] + this.charge > cost) this.gapEnd += STRIDE;
  }

  /** Of the solvent states up to `level`, keeps only the cheapest. */
  dropBelow(level: number): void {
    while (this.low + STRIDE < this.gapStart && this.cells[this.low + STRIDE + LEVEL] <= level) this.low += STRIDE;
  }

  /** Drops states from both ends for as long as they are hopeless. If all are, a bound is wrong, and it throws. */
  trim(isHopeless: (level: number, cost: number) => boolean): void {
    const goes = (at: number) => isHopeless(this.cells[at + LEVEL], this.costAt(at));
    while (this.low < this.gapStart && goes(this.low)) this.low += STRIDE;
    while (this.low === this.gapStart && this.gapEnd < this.high && goes(this.gapEnd)) this.gapEnd += STRIDE;
    if (this.size === 0) throw new Error("the line solver's bound ruled out a route that it had found");
    while (this.high > this.gapEnd && goes(this.high - STRIDE)) this.high -= STRIDE;
    if (this.high === this.gapEnd) while (goes(this.gapStart - STRIDE)) this.gapStart -= STRIDE;
  }

  /** Where the cheapest state is. */
  get cheapest(): number {
    return (this.high > this.gapEnd ? this.high : this.gapStart) - STRIDE;
  }

  costAt(at: number): number {
    return this.cells[at + COST] + (at < this.gapStart ? 0 : this.charge);
  }

  /** Visits each state's position, by rising level. */
  forEach(visit: (at: number) => void): void {
    for (let at = this.low; at < this.gapStart; at += STRIDE) visit(at);
    for (let at = this.gapEnd; at < this.high; at += STRIDE) visit(at);
  }

  /**
   * Keeps about `width` states, and so gives up the proof: the one with most fuel, the cheapest, and from each stretch
   * between them the one that lies lowest under the stretch's chord. The levels in `also` stay too.
   */
  thin(width: number, also: ReadonlySet<number>): void {
    this.splitAt(Infinity);
    const { cells, low } = this;
    const last = this.gapStart - STRIDE;
    const stretch = Math.ceil(this.size / width) * STRIDE;
    let kept = low + STRIDE;
    for (let from = kept; from <= last; ) {
      const to = Math.max(from + STRIDE, Math.min(from + stretch, last));
      const [left, right] = [Math.max(low, from - STRIDE), Math.min(to, last)];
      const price = (cells[left + COST] - cells[right + COST]) / (cells[right + LEVEL] - cells[left + LEVEL]);
      let best = from;
      for (let at = from + STRIDE; at < to; at += STRIDE)
        if (cells[at + COST] - cells[best + COST] < price * (cells[best + LEVEL] - cells[at + LEVEL])) best = at;
      for (let at = from; at < to; at += STRIDE) {
        if (at !== best && !also.has(cells[at + LEVEL])) continue;
        cells.copyWithin(kept, at, at + STRIDE);
        kept += STRIDE;
      }
      from = to;
    }
    this.gapStart = kept;
  }
}
