/**
 * A lower bound on the cost still to come, by block of islands and by credit: the band search's admissible heuristic.
 * It solves a relaxation backwards, a block at a time. `docs/solver-band.md` has the argument.
 * O(N · log modulus + blocks · credits · log block).
 */
import { burnCost, collected, moves, swimCost } from "../course";
import { blank, fill, greater, lesser, none, shifted } from "../memory";
import { deficits, greatestDeficit, leastCredits, leastDeficit, modulus, remainders } from "./depots";
import { LANE_BITS, LANES } from "./tile";
import { Waste } from "./waste";

/** Blocks times credits. It keeps the table to a tenth of the default time limit, on deserts of 200,000 islands. */
const MOST_CELLS: f64 = 2e7;

/** What a burn costs beyond the move's own swim. */
function surcharge(lag: i32): f64 {
  return burnCost + swimCost * max(0, lag - 1);
}

function price(lag: i32): f64 {
  return greater(0, surcharge(lag));
}

/** A block's bounds, for the credits from `floor` up to `top`, which are whole tiles. */
class Row {
  floor: i32 = 0;
  top: i32 = 0;
  /** The least that each credit below `floor` adds. */
  shortfallPrice: f64 = 0;
  /** For each tile, a straight line under its bounds: the height on the first lane, and the slope. */
  lines: StaticArray<f64> = none<f64>();
}

/** The longest that the thriftiest moves ever lag. */
function thriftiestLag(): i32 {
  let most = 0;
  for (let island = 0, credit = 0; island <= moves; island++) {
    if (credit < deficits[island] && remainders[island] > remainders[island - 1]) credit++;
    most = max(most, deficits[island] - credit);
  }
  return most;
}

/** The rows for blocks of so many islands, without their bounds. Each spans the credits that a good plan might have. */
function emptyRows(block: i32, bottom: i32): StaticArray<Row> {
  const depth = 2 * thriftiestLag() + block + i32(lesser(moves, burnCost < 0 ? -burnCost / swimCost : 0));
  const rows = blank<Row>(moves / block + 1);
  for (let index = 0, greatest = 0; index <= moves / block; index++) {
    for (let island = index * block; island < min(moves + 1, (index + 1) * block); island++)
      greatest = max(greatest, deficits[island]);
    rows[index] = new Row();
    rows[index].top = (greatest | (LANES - 1)) + 1;
  }
  for (let island = moves, least = greatestDeficit; island >= 0; island--) {
    least = min(least, deficits[island]);
    if (island % block > 0) continue;
    const row = rows[island / block];
    row.floor = max(bottom, min(least - depth, row.top - 1)) & -LANES;
    row.shortfallPrice = row.floor < least ? price(least - row.floor) : 0;
  }
  return rows;
}

export class CostToGo {
  private readonly bottom: i32 = burnCost < 0 ? max(leastDeficit, -greatestDeficit) & -LANES : 0;
  private readonly size: i32 = (greatestDeficit | (LANES - 1)) + 1 - this.bottom;
  private rows: StaticArray<Row> = none<Row>();
  /** The blocks from this one on are done. */
  private done: i32 = 0;
  /** By credit, the bounds for the block done last; and the least deficit, at which it priced remainders. */
  private readonly bounds: StaticArray<f64> = this.byCredit();
  private least: i32 = 0;

  private readonly waste: Waste = new Waste();
  /** For the block in hand, by credit: the cost of the ascents up to it, and that with the cost of ending there. */
  private readonly climbed: StaticArray<f64> = this.byCredit();
  private readonly ending: StaticArray<f64> = this.byCredit();
  /** By the number of ascents: the fuel that they waste, and how far their deficits exceed the least. */
  private wasted: StaticArray<f64> = none<f64>();
  private deeper: StaticArray<f64> = none<f64>();
  private counts: StaticArray<i32> = none<i32>();
  private mostAscents: i32 = 0;

  /** Blocks are of `block` islands, or of more if the table would be too large. */
  constructor(private block: i32) {
    this.rows = emptyRows(block, this.bottom);
    let cells: f64 = 0;
    for (let index = 0; index <= moves / block; index++) cells += this.rows[index].top - this.rows[index].floor;
    if (cells > MOST_CELLS) {
      this.block *= i32(ceil(cells / MOST_CELLS));
      this.rows = emptyRows(this.block, this.bottom);
    }
    this.done = moves / this.block + 1;
    this.wasted = blank<f64>(this.block + 1);
    this.deeper = blank<f64>(this.block + 1);
    this.counts = blank<i32>(this.block);
    fill<f64>(this.bounds, this.bottom, this.bottom + this.size, 0);
    this.ruleOut(this.bottom, this.bottom + this.size, moves + 1);
  }

  get isReady(): bool {
    return this.done === 0;
  }

  /** No state of the search that comes to `island` with this credit finishes for less. It is a whole number, or infinite. */
  at(island: i32, credit: i32): f64 {
    if (credit < leastCredits[island]) return Infinity;
    const row = this.rows[island / this.block];
    const place = max(0, min(row.top - 1, credit) - row.floor);
    const line = 2 * (place >> LANE_BITS);
    const cost = row.lines[line] + row.lines[line + 1] * (place & (LANES - 1));
    // This covers the rounding in the table's sums many times over.
    const margin = ((abs(burnCost) + swimCost * this.size) * (moves + 1)) / f64(i64(1) << 38);
    return ceil(cost - margin) + row.shortfallPrice * max(0, row.floor - credit) - swimCost * (island % this.block);
  }

  /**
   * What the table proves, before any rounding, for a state that comes to the block done last. Its remainder is this
   * `share` of the modulus. The search has no use for it, but it lets a test check each step of the argument.
   */
  latest(credit: i32, share: f64): f64 {
    const row = this.rows[this.done];
    return credit < row.floor ? -Infinity : this.bounds[credit] + price(this.least - credit) * share;
  }

  /** Works out one more block, and returns the steps taken. */
  addBlock(): i32 {
    const row = this.rows[--this.done];
    const start = this.done * this.block;
    const end = min(moves + 1, start + this.block);
    if (end <= moves) this.extendBounds(this.rows[this.done + 1], row.floor, end);
    let from = start;
    while (from < end && collected[from] === 0) from++;
    let least = from < end ? greatestDeficit : this.least;
    let greatest = row.floor;
    let depots = 0;
    this.mostAscents = 0;
    for (let island = from; island < end; island++) {
      least = min(least, deficits[island]);
      greatest = max(greatest, deficits[island]);
      // What is left in the tank counts as a depot on the first island.
      depots += i32(island === from || collected[island] > collected[island - 1]);
      this.mostAscents += i32(remainders[island] > (island > from ? remainders[island - 1] : 0));
    }
    this.priceEndings(row, start, end, least, depots);
    this.least = least;
    this.waste.measure(from, end, this.mostAscents, this.wasted);
    this.sumDeficits(from, end);

    // No ascent goes above the greatest deficit.
    fill<f64>(this.bounds, row.floor, greatest, Infinity);
    for (let credit = greatest; credit < row.top; credit++)
      this.bounds[credit] = this.ending[credit] - this.climbed[credit];
    const leastEnding = max(row.floor, leastCredits[end]);
    const lowest = max(row.floor, leastEnding - this.mostAscents);
    if (lowest < greatest && leastEnding <= greatest) this.minimise(lowest, greatest - 1, leastEnding, greatest);
    this.ruleOut(row.floor, row.top, start);
    this.keepLines(row);
    return 40 * (end - start) + 3 * (row.top - row.floor) + max(0, greatest - lowest) * (32 - clz(this.mostAscents));
  }

  private byCredit(): StaticArray<f64> {
    return shifted(blank<f64>(this.size), -this.bottom);
  }

  private ruleOut(floor: i32, top: i32, island: i32): void {
    fill<f64>(this.bounds, floor, min(top, leastCredits[island]), Infinity);
  }

  /** Carries the bounds of the row that starts on `island` down to a lower floor. */
  private extendBounds(row: Row, floor: i32, island: i32): void {
    for (let credit = floor; credit < row.floor; credit++)
      this.bounds[credit] =
        this.bounds[row.floor] + row.shortfallPrice * (row.floor - credit) - price(this.least - credit);
    this.ruleOut(floor, row.floor, island);
  }

  private priceEndings(row: Row, start: i32, end: i32, least: i32, depots: i32): void {
    const ending = this.ending;
    // At first, the moves for which each credit is the most that swims.
    fill<f64>(ending, row.floor, row.top, 0);
    for (let island = start; island < min(end, moves); island++)
      if (deficits[island] > row.floor) ending[deficits[island] - 1] += 1;
    for (let credit = row.top - 1, swims: f64 = 0; credit >= row.floor; credit--) {
      swims += ending[credit];
      const unpriced = price(least - credit) - (end > moves ? 0 : price(this.least - credit));
      const gains = lesser(0, surcharge(least - credit)) * depots;
      ending[credit] = this.bounds[credit] - greater(0, unpriced) + swimCost * swims + gains;
    }
    for (let credit = row.floor, sum: f64 = 0; credit < row.top; credit++) {
      const each = price(least - credit);
      sum += each;
      this.climbed[credit] = sum + sum / modulus + each;
      ending[credit] += this.climbed[credit];
    }
  }

  /** Ascents are at different islands, so at best at those with the least deficits. */
  private sumDeficits(from: i32, end: i32): void {
    const sums = this.deeper;
    const counts = this.counts;
    const length = end - from;
    fill<i32>(counts, 0, length, 0);
    for (let island = from; island < end; island++) counts[min(length - 1, deficits[island] - this.least)]++;
    sums[0] = 0;
    for (let ascents = 1, excess = 0; ascents <= this.mostAscents; ascents++) {
      while (counts[excess] === 0) excess++;
      counts[excess]--;
      sums[ascents] = sums[ascents - 1] + excess;
    }
  }

  /**
   * Sets the bounds from `low` to `high`, whose best endings lie from `left` to `right`. Both curves are convex and both
   * weights fall as credit rises, so the costs form a Monge array and the best ending never falls.
   */
  private minimise(low: i32, high: i32, left: i32, right: i32): void {
    const credit = (low + high) >> 1;
    const leastLag = this.least - credit - this.mostAscents;
    const wasteWeight = price(leastLag) / modulus;
    const deficitWeight = leastLag >= 1 && surcharge(leastLag) >= 0 ? swimCost : 0;
    const ending = this.ending;
    const wasted = this.wasted;
    const deeper = this.deeper;
    let best = max(left, credit);
    let least: f64 = Infinity;
    for (let at = best, end = min(right, credit + this.mostAscents); at <= end; at++) {
      const cost = ending[at] + wasteWeight * wasted[at - credit] + deficitWeight * deeper[at - credit];
      best = select(at, best, cost < least);
      least = lesser(least, cost);
    }
    this.bounds[credit] = least - this.climbed[credit];
    if (low < credit) this.minimise(low, credit - 1, left, best);
    if (credit < high) this.minimise(credit + 1, high, best, right);
  }

  private keepLines(row: Row): void {
    row.lines = blank<f64>(2 * ((row.top - row.floor) >> LANE_BITS));
    for (let start = row.floor, line = 0; start < row.top; start += LANES, line += 2) {
      const bounds = shifted(this.bounds, start);
      let first = 0;
      while (first < LANES - 1 && bounds[first] === Infinity) first++;
      const slope = first < LANES - 1 ? (bounds[LANES - 1] - bounds[first]) / (LANES - 1 - first) : 0;
      let height: f64 = Infinity;
      for (let lane = first; lane < LANES; lane++) height = lesser(height, bounds[lane] - slope * lane);
      row.lines[line] = height;
      row.lines[line + 1] = slope;
    }
  }
}
