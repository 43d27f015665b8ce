/**
 * The least fuel that a block's burns take, by the credit that they gain. A burn in debt takes the rise in remainder
 * since the last one, which gains a credit (an *ascent*), or that and the modulus, which gains none (a *descent*).
 *
 * This is a Lagrangian relaxation: with a reward for each ascent, the best choice of depots takes O(log modulus) an
 * island, in a Fenwick tree over remainders. Each reward gives a line under the true curve.
 */
import { addressOf, blank, fill, greater } from "../memory";
import { modulus, remainders } from "./depots";

/** Neighbouring rewards then differ by a fifth at S = 999, and the curve is about 0.3% low on random fuel. */
const REWARDS = 48;
const BYTES: usize = 8 * REWARDS;

export class Waste {
  private readonly rewards: StaticArray<f64> = blank<f64>(REWARDS);
  private readonly tree: StaticArray<f64> = blank<f64>((modulus + 1) * REWARDS);
  private readonly cheapest: StaticArray<f64> = blank<f64>(REWARDS);
  private readonly latest: StaticArray<f64> = blank<f64>(REWARDS);
  private readonly best: StaticArray<f64> = blank<f64>(REWARDS);

  constructor() {
    // Sixteenths keep every sum exact. The series is geometric, from a quarter to twice the modulus.
    let excess = 0.25;
    let ratio = 1.0;
    while (ipow(ratio, REWARDS - 1) < 8.0 * modulus) ratio += 1.0 / 256;
    for (let at = 0; at < REWARDS; at++, excess *= ratio) this.rewards[at] = 1 + nearest(16 * excess) / 16;
  }

  /**
   * For each number of ascents up to `most`, writes a lower bound on the fuel burnt beyond 1 an ascent, by burns at
   * depots from `start` up to `end`, whatever the remainder before them. The curve is convex and rises from 0.
   */
  measure(start: i32, end: i32, most: i32, curve: StaticArray<f64>): void {
    fill<f64>(this.tree, 0, (modulus + 1) * REWARDS, Infinity);
    // A cost is the fuel burnt less the rewards and the present remainder, so a free start costs less than 0.
    fill<f64>(this.cheapest, 0, REWARDS, 1 - modulus);
    fill<f64>(this.best, 0, REWARDS, 0);
    for (let island = start; island < end; island++) this.burnAt(remainders[island]);
    for (let ascents = 0; ascents <= most; ascents++) {
      let least: f64 = 0;
      for (let at = 0; at < REWARDS; at++) least = greater(least, this.best[at] + (this.rewards[at] - 1) * ascents);
      curve[ascents] = least;
    }
  }

  private burnAt(remainder: i32): void {
    const latest = addressOf(this.latest, 0);
    const cheapest = addressOf(this.cheapest, 0);
    const best = addressOf(this.best, 0);
    fill<f64>(this.latest, 0, REWARDS, remainder > 0 ? f64(1 - remainder) : Infinity);
    for (let node = remainder; node > 0; node &= node - 1) lowerTo(latest, addressOf(this.tree, node * REWARDS));
    for (let at: usize = 0; at < BYTES; at += 16) {
      const ascent = f64x2.sub(v128.load(latest + at), v128.load(addressOf(this.rewards, 0) + at));
      const cost = f64x2.pmin(ascent, f64x2.add(v128.load(cheapest + at), f64x2.splat(modulus)));
      v128.store(latest + at, cost);
      v128.store(best + at, f64x2.pmin(v128.load(best + at), f64x2.add(cost, f64x2.splat(remainder))));
    }
    lowerTo(cheapest, latest);
    for (let node = remainder + 1; node <= modulus; node += node & -node)
      lowerTo(addressOf(this.tree, node * REWARDS), latest);
  }
}

function lowerTo(costs: usize, others: usize): void {
  for (let at: usize = 0; at < BYTES; at += 16)
    v128.store(costs + at, f64x2.pmin(v128.load(costs + at), v128.load(others + at)));
}

function ipow(base: f64, exponent: i32): f64 {
  return exponent === 0 ? 1 : base * ipow(base, exponent - 1);
}
