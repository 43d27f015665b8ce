/**
 * Lower bounds on the burns still needed, by Lagrangian relaxation: drop the floors, and pay a reward for each credit
 * gained. The best choice of depots for one reward takes O(N log S) with a Fenwick tree over remainders.
 */
import type { Stop } from "../../stop.ts";
import type { Depots } from "./keys.ts";

/** Bounds are kept for every so many depots. Rebuilding a plan takes its square in keys, which stays in the cache. */
export const BLOCK = 512;
/** Rewards are whole multiples of 1/UNIT of a burn, so that all sums are exact. */
const UNIT = 2 ** 26;
/** Rewards tried by bisection before secant steps, and in all. Tuned on the `scarce-free-swim` rows. */
const HALVINGS = 5;
const ROUNDS = 16;

interface Price {
  reward: number;
  /** For each block, the least of `burns · UNIT − credits · reward` from its first depot on, whatever the remainder. */
  least: Float64Array;
  /** The value of the best choice from the start, and the credits that it gains. */
  best: number;
  gained: number;
}

function relax({ bits, floors, ceilings }: Depots, reward: number): Price {
  const mask = (1 << bits) - 1;
  // Indexed from the highest remainder down: the best way on, whose next burn has a remainder at least so high.
  const values = new Float64Array(mask + 3).fill(Infinity);
  const gains = new Int32Array(mask + 3);
  const least = new Float64Array(Math.ceil(floors.length / BLOCK) + 1);
  // Ending above the goal's remainder takes one more credit.
  const goal = ceilings[floors.length] & mask;
  let best = Infinity;
  let bestGain = 0;
  for (let depot = floors.length - 1; depot >= 0; depot--) {
    const remainder = floors[depot] & mask;
    let value = remainder > goal ? reward : 0;
    let gain = remainder > goal ? -1 : 0;
    if (best < value) {
      value = best;
      gain = bestGain;
    }
    for (let at = mask - remainder; at > 0; at &= at - 1) {
      if (values[at] - reward >= value) continue;
      value = values[at] - reward;
      gain = gains[at] + 1;
    }
    value += UNIT;
    if (value < best) {
      best = value;
      bestGain = gain;
    }
    for (let at = mask - remainder + 1; at <= mask + 1 && value < values[at]; at += at & -at) {
      values[at] = value;
      gains[at] = gain;
    }
    if (depot % BLOCK === 0) least[depot / BLOCK] = Math.min(0, best - reward);
  }
  return { reward, least, best, gained: bestGain };
}

/** The reward at which two choices are worth the same. */
function tie(a: Price, b: Price): number {
  return (b.best + b.reward * b.gained - (a.best + a.reward * a.gained)) / (b.gained - a.gained);
}

export class BurnPrices {
  private readonly prices: Price[] = [];
  private readonly goal: number;

  /** Closes in on the reward at which the relaxed choice gains just the credits needed, and keeps every reward tried. */
  constructor(
    private readonly depots: Depots,
    stop: Stop,
  ) {
    this.goal = depots.ceilings[depots.floors.length] >> depots.bits;
    // A reward of 1 + 1/k burns makes rising runs of about k depots worth their first burn.
    let [low, high] = [-12, 2];
    let short: Price | undefined;
    let ample: Price | undefined;
    for (let round = 0; round < ROUNDS && !stop(round > 0 ? 10 * depots.floors.length : 0); round++) {
      const middle = (low + high) / 2;
      const reward = Math.round(round >= HALVINGS && short && ample ? tie(short, ample) : UNIT * (1 + 2 ** middle));
      if (this.prices.some((price) => Math.abs(price.reward - reward) <= 1)) break;
      const price = relax(depots, reward);
      this.prices.push(price);
      if (price.gained > -this.goal) [high, ample] = [middle, price];
      else [low, short] = [middle, price];
    }
  }

  /** At least this many more burns take `key`, at the start of `block`, to the goal. It is not rounded up. */
  burnsLeft(block: number, key: number): number {
    const needed = (key >> this.depots.bits) - this.goal;
    let most = Math.max(0, needed) * UNIT;
    for (const { reward, least } of this.prices) most = Math.max(most, least[block] + reward * needed);
    return most / UNIT;
  }
}
