/**
 * Drops the states that owe more fuel than they saved by. Where fuel stays scarce, a state deep in debt must repay it
 * by burns with long swims, so fuel has a least price at each level. A state that saved less than the fuel it lacks is
 * worth cannot win. `docs/solver-line.md` proves the prices and their sum. O(states · log N) a call.
 */
import { burnCost, collected, FAR, firstAbove, moves, standardFuel, swimCost } from "./course";
import { Frontier, STRIDE, state } from "./frontier";
import { blank, greater, lesser } from "./memory";

/** Sums of prices are not whole numbers. Below this size their rounding errors stay far under half a minute. */
const LARGEST_SUM = f64(1 << 30);

export class Debts {
  /** For each island, the highest that `collected − S · island` gets from there on. The last is the level to finish. */
  private readonly peaks: StaticArray<i64> = blank<i64>(moves + 1);
  private island: i32 = 0;
  private lag: i32 = 0;
  /** No state from the last level priced up can burn without a swim before this island. */
  private caughtUp: i32 = 0;
  private stepsLeft: i32 = 0;

  constructor() {
    for (let island = moves, peak = -FAR; island >= 0; island--) {
      peak = max(peak, collected[island] - standardFuel * island);
      this.peaks[island] = peak;
    }
  }

  dropUnpayable(frontier: Frontier, island: i32): void {
    const high = frontier.high;
    this.island = this.caughtUp = island;
    this.lag = burnCost >= 0 ? 0 : i32(lesser(moves + 1, ceil(-burnCost / swimCost)));
    this.stepsLeft = swimCost > 0 ? 2 * frontier.size : 0;
    const lowest = this.levelBeyond(this.lag);
    let first = frontier.gapEnd;
    while (first < high && state(first).level < lowest) first += STRIDE;
    if (first === high) return;

    // `worth` adds up the price from the first state's level. `best` is the least cost plus worth of a state at least S
    // lower, where the S next to it counts for nothing, as the last burn of a repayment may overshoot.
    let level = state(first).level;
    let priced = -FAR;
    let price: f64 = 0;
    let worth: f64 = 0;
    let best: f64 = Infinity;
    let end = first;
    for (let at = first, lower = first; at < high; at += STRIDE) {
      const own = state(at).level;
      for (; state(lower).level + standardFuel <= own; lower += STRIDE) {
        const saved = state(lower).cost - state(first).cost;
        best = lesser(best, saved + worth + price * f64(state(lower).level + standardFuel - level));
      }
      worth += price * f64(own - level);
      level = own;
      const cost = state(at).cost - state(first).cost;
      if (worth - cost > LARGEST_SUM) return;
      if (cost + worth < best - 0.5) end = at + STRIDE;
      if (level < priced + 3 * standardFuel) continue;
      priced = level;
      price = this.priceAbove(level);
    }
    frontier.high = end;
  }

  /** The least that one unit of fuel is worth to a state at `level` or higher. Levels must come in rising order. */
  private priceAbove(level: i64): f64 {
    const gain = f64(max(1, standardFuel - 1));
    let stride = 1;
    for (; this.levelBeyond(this.lag + stride) <= level; stride *= 2) this.lag += stride;
    for (; stride >= 1; stride >>= 1) if (this.levelBeyond(this.lag + stride) <= level) this.lag += stride;
    this.catchUp(level);
    const burnsWithSwims = floor(f64(level - this.peaks[this.caughtUp]) / gain);
    return greater(
      (burnCost + swimCost * this.lag) / gain,
      (burnCost + swimCost * (burnsWithSwims - 2)) / f64(standardFuel),
    );
  }

  /** From this level up, every later burn swims more than `lag` edges, and some burn is needed. It rises with `lag`. */
  private levelBeyond(lag: i32): i64 {
    return this.island + lag > moves ? FAR : this.peaks[this.island + lag] + standardFuel * lag;
  }

  /** Follows the thriftiest moves from `level` until there is fuel in the tank, or the steps for this call run out. */
  private catchUp(level: i64): void {
    let island = this.island;
    let used = level + standardFuel * island;
    const end = min(moves, island + this.stepsLeft);
    for (let depot = island; island < end && used >= collected[island] && used < collected[moves]; island++) {
      if (collected[depot] <= used) depot = firstAbove(depot + 1, used);
      used = min(used + standardFuel, collected[depot]);
    }
    this.stepsLeft -= island - this.island;
    this.caughtUp = max(this.caughtUp, island);
  }
}
