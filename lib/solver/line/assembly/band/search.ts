/**
 * The band search: the recurrence by depots, over the credits that could still beat a known cost. It passes the islands
 * a *stretch* at a time, tile by tile, and between stretches it drops the tiles that `CostToGo` rules out.
 * O(N · band · log modulus).
 */
import { burnCost, moves, swimCost } from "../course";
import { closingRun } from "../direct";
import { blank, fill, lesser, shifted } from "../memory";
import { CostToGo } from "./cost-to-go";
import { deficits, modulus } from "./depots";
import { Streams } from "./streams";
import { LANE_BITS, LANES, ROW_BYTES, scrap, solventBurns, solventCredits, Tile } from "./tile";

/** An island of one tile takes as long as this many steps of the sweep. */
export const TILE_STEPS = 10;

export class BandSearch {
  island: i32 = 0;
  /** No plan that costs less than the known one costs less than this. It holds only if no beam has cut the band. */
  bound: f64 = -Infinity;
  /** The band has outgrown its memory, and the search cannot go on. */
  overflowed: bool = false;
  /** The best finish: its cost, and the island, credit and cost of the state that it goes on from. */
  bestCost: f64 = Infinity;
  bestIsland: i32 = 0;
  bestCredit: i32 = 0;
  bestCostBefore: f64 = 0;
  /** Whether it burns from the island before that one to the end. */
  closes: bool = false;

  /** The tiles that a beam keeps, or 0. */
  private width: i32 = 0;
  /** The live tiles are those from `low` to `high`, each at its number modulo `capacity`. */
  private low: i32 = 0;
  private high: i32 = 0;
  private readonly tiles: StaticArray<usize>;
  private readonly spare: StaticArray<usize>;
  private spares: i32 = 0;
  private made: i32 = 0;
  /** The kept stream into each tile that goes with others, and the stream between the tiles that go apart. */
  private readonly inlets: StaticArray<usize>;
  private readonly stream: StaticArray<f64>;
  private readonly lanes: StaticArray<f64> = blank<f64>(LANES);
  /** From this island on, a run of burns with a lag of 1 may be the best finish. */
  private readonly closesFrom: i32;
  /** For each stretch, a credit that is never in debt from its start on. */
  private readonly safeCredits: StaticArray<i32>;
  /** The least promise of any tile, at the last pruning. */
  private bestPromise: f64 = 0;
  private foundCredit: i32 = 0;
  private work: i32 = 0;

  constructor(
    private toGo: CostToGo,
    private streams: Streams,
    private stretch: i32,
    private arena: usize,
    private capacity: i32,
  ) {
    this.tiles = blank<usize>(capacity);
    this.spare = blank<usize>(capacity);
    this.inlets = blank<usize>(capacity);
    this.stream = blank<f64>(stretch);
    const safeCredits = blank<i32>(moves / stretch + 2);
    for (let island = moves, safe = i32.MIN_VALUE; island >= 0; island--) {
      safe = max(safe, deficits[island] + 1);
      safeCredits[island / stretch] = safe;
    }
    this.safeCredits = safeCredits;
    const gainful = burnCost < 0 ? i32(lesser(moves, ceil(-burnCost / swimCost))) : 0;
    this.closesFrom = max(max(1, closingRun()), moves - gainful);
  }

  /** Looks for a plan that costs less than `knownCost`. With `width` above 0 it is a beam of so many tiles. */
  start(knownCost: f64, width: i32): void {
    this.bestCost = knownCost;
    this.width = width;
    this.island = this.low = this.made = this.spares = 0;
    this.high = -1;
    this.overflowed = false;
    this.streams.clear();
    this.addTile(++this.high, -1).advance(-1, Infinity, scrap);
    this.bound = lesser(knownCost, this.toGo.at(0, 0));
  }

  get isOver(): bool {
    return this.island > moves || this.overflowed;
  }

  /** Passes one stretch, and returns the steps taken. */
  advance(): i32 {
    this.work = 0;
    const from = this.island;
    const safe = this.cheapestFrom(this.safeCredits[from / this.stretch], i32.MAX_VALUE, from);
    this.offer(from, safe, swimCost * from, false);
    if (this.prune() && from < moves) {
      const to = min(moves, from + this.stretch);
      this.pass(from, to);
      this.island = to;
    } else {
      if (this.low <= this.high) this.finish();
      this.island = moves + 1;
      this.bound = this.bestCost;
    }
    return this.work;
  }

  private tile(index: i32): Tile {
    return changetype<Tile>(this.tiles[this.slot(index)]);
  }

  private slot(index: i32): i32 {
    const rest = index % this.capacity;
    return rest < 0 ? rest + this.capacity : rest;
  }

  private addTile(index: i32, island: i32): Tile {
    const tile =
      this.spares > 0
        ? changetype<Tile>(this.spare[--this.spares])
        : new Tile(this.arena + usize(this.made++) * modulus * ROW_BYTES);
    tile.reset(index << LANE_BITS, island);
    this.tiles[this.slot(index)] = changetype<usize>(tile);
    return tile;
  }

  private mayWin(island: i32, credit: i32, cost: f64): bool {
    return cost < Infinity && cost + swimCost * island + this.toGo.at(island, credit) < this.bestCost;
  }

  /** The least that a plan through a state of this tile can cost. */
  private promise(index: i32): f64 {
    const tile = this.tile(index);
    tile.readCheapest(this.lanes);
    let least: f64 = Infinity;
    for (let lane = 0; lane < LANES; lane++)
      least = lesser(least, this.lanes[lane] + this.toGo.at(this.island, tile.credit + lane));
    return least + swimCost * this.island;
  }

  /** False if no tile is left. */
  private prune(): bool {
    let least: f64 = Infinity;
    let best = 0;
    let low = this.high + 1;
    let high = this.low - 1;
    for (let index = this.low; index <= this.high; index++) {
      const cost = this.promise(index);
      if (cost >= this.bestCost) continue;
      low = min(low, index);
      high = index;
      if (cost < least) best = index;
      least = lesser(least, cost);
    }
    if (this.width > 0) {
      low = max(low, best - (this.width >> 1));
      high = min(high, best + (this.width >> 1));
    }
    for (let index = this.low; index <= this.high; index++)
      if (index < low || index > high) this.spare[this.spares++] = this.tiles[this.slot(index)];
    this.low = low;
    this.high = high;
    this.bestPromise = least;
    this.bound = max(this.bound, lesser(least, this.bestCost));
    this.streams.makeRoom();
    return low <= high;
  }

  /**
   * Credit only rises, so each tile can pass the whole stretch before the next one starts. There are two exceptions: a
   * burn from a solvent state, and the finish. The tiles that those touch go together, an island at a time.
   */
  private pass(from: i32, to: i32): void {
    let least = deficits[from];
    let greatest = deficits[from - 1];
    for (let island = from; island < to; island++) {
      least = min(least, deficits[island]);
      greatest = max(greatest, deficits[island]);
    }
    // An island that is solvent for part of a lane goes over the tile's rows.
    if (least >> LANE_BITS <= this.high && greatest >> LANE_BITS >= this.low) this.work += ((to - from) * modulus) >> 3;
    const isApart = burnCost >= 0 || (this.low << LANE_BITS > greatest && !this.solventBurnMayWin(from, to));
    // A finish may start from two credits short.
    const together = isApart ? i32.MAX_VALUE : (least - 2) >> LANE_BITS;
    const stream = shifted(this.stream, -from);
    fill<f64>(stream, from, to, Infinity);
    fill<f64>(solventBurns, from, to, Infinity);
    let index = this.low;
    for (; index < together; index++) {
      let first = from;
      if (index > this.high) {
        while (first < to && !this.mayWin(first, (index << LANE_BITS) - 1, stream[first])) stream[first++] = Infinity;
        if (first === to || !this.widen(this.low, index, first)) return;
      }
      const kept = this.streams.open(index, from);
      if (changetype<usize>(kept)) for (let island = from; island < to; island++) kept[island] = stream[island];
      const tile = this.tile(index);
      for (let island = first; island < to; island++) stream[island] = tile.advance(island, stream[island], scrap);
      this.work += TILE_STEPS * (to - first);
    }
    const top = max(this.high, min(greatest >> LANE_BITS, max(this.high, together) + ((to - from) >> LANE_BITS) + 1));
    if (this.widen(min(this.low, together), top, from)) this.passTogether(together, from, to);
  }

  /** For a stretch on which every state is solvent until it burns. A beam asks for more: to beat its best state. */
  private solventBurnMayWin(from: i32, to: i32): bool {
    const cost = this.cheapestFrom(deficits[from], i32.MAX_VALUE, from) + swimCost * from + burnCost;
    const limit = this.width > 0 ? this.bestPromise : this.bestCost;
    for (let island = from; island < to; island++)
      if (cost + this.toGo.at(island + 1, deficits[island]) < limit) return true;
    return false;
  }

  private widen(low: i32, high: i32, island: i32): bool {
    this.overflowed = high - low >= this.capacity;
    if (this.overflowed) return false;
    while (this.low > low) this.addTile(--this.low, island);
    while (this.high < high) this.addTile(++this.high, island);
    return true;
  }

  private passTogether(low: i32, from: i32, to: i32): void {
    const stream = shifted(this.stream, -from);
    for (let index = low; index <= this.high; index++)
      this.inlets[index - low] = changetype<usize>(this.streams.open(index, from));
    for (let island = from; island < to; island++) {
      if (island >= this.closesFrom) this.tryClosing(island);
      solventBurns[island] = this.cheapestFrom(deficits[island], i32.MAX_VALUE, island) + burnCost - swimCost;
      solventCredits[island] = this.foundCredit;
      let rising = stream[island];
      for (let index = low; index <= this.high; index++) {
        const kept = this.inlets[index - low];
        if (kept) changetype<StaticArray<f64>>(kept)[island] = rising;
        rising = this.tile(index).advance(island, rising, scrap);
      }
    }
    this.work += 2 * TILE_STEPS * (to - from) * (this.high - low + 1);
  }

  /**
   * The least cost of a state that comes to `island` with credit from `least` up to `end`; with `least` itself, it must
   * have at most the island's remainder, or `strictly` less. Its credit is left in `foundCredit`.
   */
  private cheapestFrom(least: i32, end: i32, island: i32, strictly: bool = false): f64 {
    let best: f64 = Infinity;
    for (let index = max(this.low, least >> LANE_BITS); index <= min(this.high, (end - 1) >> LANE_BITS); index++) {
      const tile = this.tile(index);
      tile.readCheapest(this.lanes);
      const first = max(0, least - tile.credit);
      if (tile.credit + first === least) this.lanes[first] = tile.cheapestUpTo(first, island, strictly);
      for (let lane = first; lane < LANES && tile.credit + lane < end; lane++) {
        if (this.lanes[lane] >= best) continue;
        best = this.lanes[lane];
        this.foundCredit = tile.credit + lane;
      }
    }
    return best;
  }

  /** A state that was in debt on the island before, and has not used all of this one's fuel, burns from there on. */
  private tryClosing(island: i32): void {
    const before = this.cheapestFrom(deficits[island] - 2, deficits[island - 1], island, true);
    this.offer(island, before, swimCost * (island - 1) + (burnCost + swimCost) * (moves - island + 1), true);
  }

  private finish(): void {
    if (moves >= this.closesFrom) this.tryClosing(moves);
    this.offer(moves, this.cheapestFrom(deficits[moves] - 1, i32.MAX_VALUE, moves), swimCost * moves, false);
  }

  private offer(island: i32, before: f64, rest: f64, closes: bool): void {
    if (before + rest >= this.bestCost) return;
    this.bestCost = before + rest;
    this.bestIsland = island;
    this.bestCredit = this.foundCredit;
    this.bestCostBefore = before;
    this.closes = closes;
  }
}
