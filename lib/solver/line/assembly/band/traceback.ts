/**
 * The plan of a band search's best finish. The search kept no parents, so the tile that holds each burn is worked out
 * again from the nearest kept stream, over a window of islands that doubles until it holds the burn before.
 */
import { burnCost, moves, swimCost } from "../course";
import { addressOf, blank, fill, none, shifted } from "../memory";
import { EFFICIENCY, Plan, standardPlan } from "../route";
import { deficits, modulus, remainders } from "./depots";
import { BandSearch, TILE_STEPS } from "./search";
import { Inflow, Streams } from "./streams";
import { LANE_BITS, LANES, solventBurns, solventCredits, Tile } from "./tile";

/** The island on which the boat arrives by a burn at this depot that leaves this credit. */
function arrival(depot: i32, credit: i32): i32 {
  return depot < 0 ? 0 : depot + 1 - (deficits[depot] - credit);
}

function levelOf(credit: i32, island: i32): i64 {
  return remainders[island] - i64(credit) * modulus;
}

export class Traceback {
  readonly plan: Plan = standardPlan();
  /** The state that is looked for comes to `island` with `credit`, or one less if `orLess`, for at most `cost`. */
  private island: i32 = 0;
  private credit: i32 = 0;
  private orLess: bool = false;
  private cost: f64 = 0;
  /** What it does next needs at most this level, and its last burn to be over by this island. */
  private mostLevel: i64 = 0;
  private arrivesBy: i32 = 0;

  private readonly tile: Tile;
  /** The window that was worked out last, and the credit that it was for. */
  private from: i32 = 0;
  private to: i32 = 0;
  private workedFor: i32 = 0;
  /** The costs of its burns: on every lane for the last `recent` islands, and for that credit and the one below on all. */
  private readonly rows: StaticArray<f64>;
  private readonly pairs: StaticArray<f64> = blank<f64>(2 * moves + 4);
  private readonly inflow: Inflow;
  private stream: StaticArray<f64> = none<f64>();
  private readonly doubts: StaticArray<i64> = blank<i64>(moves + 2);
  private work: i32 = 0;

  constructor(
    search: BandSearch,
    streams: Streams,
    arena: usize,
    private recent: i32,
  ) {
    this.tile = new Tile(arena);
    this.inflow = new Inflow(streams, arena, recent * LANES);
    this.rows = blank<f64>(min(recent, moves + 1) * LANES);
    const island = search.bestIsland;
    this.from = this.to = island;
    if (search.closes) fill<u8>(this.plan, island - 1, moves, EFFICIENCY);
    const level = levelOf(deficits[island] - 1, island) + (search.closes ? modulus - 1 : 0);
    this.lookFor(island, search.bestCredit, false, search.bestCostBefore, level, island - i32(search.closes));
  }

  get isOver(): bool {
    return this.island < 0;
  }

  /** Goes back for about so many steps, and returns how many it took. */
  advance(steps: i32): i32 {
    for (this.work = 0; !this.isOver && this.work < steps; ) {
      const isHeld = this.tile.credit === (this.credit & -LANES);
      const isPaired = this.credit === this.workedFor;
      const from = isHeld ? max(this.from, isPaired ? -1 : this.to - this.recent) : this.island;
      if (this.stepBack(from)) continue;
      assert(from >= 0);
      this.rework(max(-1, this.island - max(2 * LANES, 2 * (this.island - from))));
    }
    return this.work;
  }

  private lookFor(island: i32, credit: i32, orLess: bool, cost: f64, mostLevel: i64, arrivesBy: i32): void {
    this.island = island;
    this.credit = credit;
    this.orLess = orLess;
    this.cost = cost;
    this.mostLevel = mostLevel;
    this.arrivesBy = arrivesBy;
  }

  private rework(from: i32): void {
    const tile = this.tile;
    const stream = this.inflow.into(this.credit >> LANE_BITS, from, this.island);
    this.stream = stream;
    this.from = from;
    this.to = this.island;
    this.workedFor = this.credit;
    tile.reset(this.credit & -LANES, from);
    for (let island = from; island < this.island; island++) {
      const row = this.rowAt(island);
      tile.advance(island, stream[island], addressOf(row, 0));
      tile.deductEarnings(row);
      this.pairs[2 * (island - from)] = row[this.credit & (LANES - 1)];
      this.pairs[2 * (island - from) + 1] = row[(this.credit - 1) & (LANES - 1)];
    }
    this.work += TILE_STEPS * (this.island - from + this.inflow.islandsPassed);
  }

  private rowAt(island: i32): StaticArray<f64> {
    return shifted(this.rows, ((island - this.from) % this.recent) * LANES);
  }

  private burnAt(depot: i32, credit: i32): f64 {
    if (depot >= this.to - this.recent) return this.rowAt(depot)[credit & (LANES - 1)];
    return this.pairs[2 * (depot - this.from) + this.workedFor - credit];
  }

  /** Finds the last burn of the state looked for, and looks for the one before it. False if none is from `from` on. */
  private stepBack(from: i32): bool {
    // Of the islands since the depot: how many are solvent for either credit, and the solvent levels of those in doubt.
    const lowest = this.credit - i32(this.orLess);
    let solvent = 0;
    let doubtful = 0;
    for (let depot = this.island - 1; depot >= from; depot--, this.work++) {
      for (let credit = lowest; credit <= this.credit; credit++) {
        const cost = this.burnAt(depot, credit);
        const level = levelOf(credit, depot);
        if (level > this.mostLevel || arrival(depot, credit) > this.arrivesBy) continue;
        if (cost - swimCost * (solvent + doubtful) > this.cost) continue;
        let earnings = solvent;
        for (let at = 0; at < doubtful; at++) earnings += i32(level <= this.doubts[at]);
        if (cost - swimCost * earnings > this.cost) continue;
        this.takeBurn(depot, credit, cost);
        return true;
      }
      if (deficits[depot] < lowest) solvent++;
      else if (deficits[depot] <= this.credit) this.doubts[doubtful++] = levelOf(deficits[depot], depot);
    }
    return false;
  }

  private takeBurn(depot: i32, credit: i32, cost: f64): void {
    if (depot < 0) {
      this.island = -1;
      return;
    }
    const lag = deficits[depot] - credit;
    const boat = depot - lag;
    const level = levelOf(credit, depot);
    this.plan[boat] = EFFICIENCY;
    const before = cost - burnCost - swimCost * (lag - 1);
    const lowest = credit === this.tile.credit;
    if (lag === 0 && solventBurns[depot] <= cost)
      this.lookFor(depot, solventCredits[depot], false, before, level, boat);
    else {
      const rose = lowest && this.stream[depot] <= before;
      this.lookFor(depot, credit - i32(rose), !lowest, before, level + modulus - 1, boat);
    }
  }
}
