/** From a plan to its route. The swims follow from the plan: one serves each run of moves in debt. O(N + burns · log N). */
import { collected, firstAbove, moves, standardFuel } from "./course";
import { filled } from "./memory";

/** The modes, as `lib/problem/route.ts` numbers them. */
export const STANDARD: u8 = 0;
export const EFFICIENCY: u8 = 1;
const SWIM: u8 = 2;

/** `STANDARD` or `EFFICIENCY` for the move that leaves each island but the last. */
export type Plan = StaticArray<u8>;

export function standardPlan(): Plan {
  return filled<u8>(moves, STANDARD);
}

/** Writes out the route of a plan that keeps under the ceilings, a piece at a time. */
export class RouteWriter {
  burns: i32 = 0;
  /** The edges swum, there and back. */
  swum: f64 = 0;
  private island: i32 = 0;
  private used: i64 = 0;
  private depot: i32 = 0;

  constructor(private plan: Plan) {}

  /** Goes on for `room` legs at most, or about twice that many islands. Returns the legs, which are 0 at the end. */
  write(modes: StaticArray<u8>, islands: StaticArray<i32>, room: i32): i32 {
    const plan = this.plan;
    const totals = collected;
    const last = moves;
    const each = standardFuel;
    let start = this.island;
    let used = this.used;
    let depot = this.depot;
    let legs = 0;
    const pause = min(last, start + 2 * room);
    for (let previous = SWIM; start < pause && legs + 4 < room; ) {
      let end = start;
      for (; end < last && plan[end] === STANDARD && totals[end] < used + each; end++) used += each;
      const mode = end < last ? plan[end] : STANDARD;
      let turn = end;
      if (mode === EFFICIENCY) {
        depot = max(end, depot);
        if (totals[depot] <= used && totals[++depot] <= used) depot = firstAbove(depot + 1, used);
        turn = depot;
        used = totals[depot];
        this.burns++;
      } else used += each;

      if (turn > start) {
        this.swum += turn - start;
        modes[legs] = modes[legs + 1] = previous = SWIM;
        islands[legs++] = turn;
        islands[legs++] = start;
      }
      if (end > start) {
        modes[legs] = previous = STANDARD;
        islands[legs++] = end;
      }
      if (mode === previous) legs--;
      start = min(end + 1, last);
      // The moves that follow in the same mode, with no swim, lengthen the leg.
      if (mode === STANDARD) {
        for (; start < pause && plan[start] === STANDARD && totals[start] >= used + each; start++) used += each;
      } else {
        const first = start;
        for (; start < pause && plan[start] === EFFICIENCY && totals[start] > used; start++) used = totals[start];
        this.burns += start - first;
      }
      modes[legs] = previous = mode;
      islands[legs++] = start;
    }
    this.island = start;
    this.used = used;
    this.depot = depot;
    return legs;
  }
}
