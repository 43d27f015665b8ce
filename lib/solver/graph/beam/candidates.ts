/** Keeps the best of the plans offered for the next move, in the order offered and without twins. */
import { withRoom } from "../arrays.ts";
import type { Leg } from "./leg.ts";

export class Candidates {
  /** A plan must rank below this to have a chance. */
  cut = Infinity;
  private width = 1;
  private readonly plans: Leg[] = [];
  private count = 0;
  private best = 0;
  private ranks = new Float64Array(16);
  private keys = new Int32Array(16);
  /** The best ranks so far, as a heap with the worst on top. */
  private heap = new Float64Array(2);
  private heaped = 0;
  /** By key, where a plan with that key may be. A stale entry is harmless. */
  private twins = new Int32Array(16);

  open(width: number): void {
    this.width = width;
    this.heap = withRoom(this.heap, width + 1);
    if (this.twins.length < 8 * width) this.twins = new Int32Array(2 ** Math.ceil(Math.log2(8 * width)));
    this.count = this.heaped = 0;
    this.cut = Infinity;
  }

  /** Plans with the same key have the same future. */
  add(plan: Leg, rank: number, key: number): void {
    const slot = (key >>> 8) & (this.twins.length - 1);
    const twin = this.twins[slot];
    if (twin < this.count && this.keys[twin] === key) {
      if (this.ranks[twin] <= rank) return;
      // The twin's rank stays on the heap in place of this one, so the cut errs on the generous side.
      this.ranks[twin] = Infinity;
    } else this.lowerCut(rank);
    const at = this.count++;
    if (at === this.ranks.length) {
      this.ranks = withRoom(this.ranks, this.count);
      this.keys = withRoom(this.keys, this.count);
    }
    this.twins[slot] = at;
    this.plans[at] = plan;
    this.ranks[at] = rank;
    this.keys[at] = key;
  }

  /** Puts the plans kept at the front of `kept` and returns how many they are. */
  close(kept: Leg[]): number {
    const { ranks, cut } = this;
    let count = 0;
    let best = 0;
    for (let at = 0; at < this.count; at++) {
      if (ranks[at] > cut || ranks[at] === Infinity) continue;
      kept[count++] = this.plans[at];
      if (ranks[at] < ranks[best]) best = at;
    }
    this.best = best;
    return count;
  }

  /** The best plan, once the list is closed. */
  get leader(): Leg {
    return this.plans[this.best];
  }

  private lowerCut(rank: number): void {
    const { heap, width } = this;
    let place = 1;
    if (this.heaped < width) {
      for (place = ++this.heaped; place > 1 && heap[place >> 1] < rank; place >>= 1) heap[place] = heap[place >> 1];
    } else {
      for (let child = 2; child <= width; place = child, child *= 2) {
        if (child < width && heap[child + 1] > heap[child]) child++;
        if (heap[child] <= rank) break;
        heap[place] = heap[child];
      }
    }
    heap[place] = rank;
    if (this.heaped === width) this.cut = heap[1];
  }
}
