/**
 * A line that starts deep in debt, searched by its *deadline*: the island of its first move that swims nothing. Every
 * move before that pays for a swim, so an early deadline saves minutes; but it hurries the burns, which lengthens their
 * swims. Each deadline gives a bound and a plan. `docs/solver-line.md` has the argument, and says when the two meet.
 */
import { EFFICIENCY } from "../../problem/route.ts";
import { fuelUnit } from "../fuel-unit.ts";
import type { Stop } from "../stop.ts";
import { type Course, firstAbove } from "./course.ts";
import { Heap } from "./heap.ts";
import type { Plan } from "./plan.ts";

/** The most deadlines tried. A search that closes in on one takes about 2·log₂ N. */
const MOST_TRIED = 2 ** 16;

export class Deadlines {
  /** The first island with fuel, before which every move swims. */
  readonly earliest: number;
  /** For each island from `earliest` on, the one up to it with the greatest `surplus`. */
  private readonly richest: Int32Array;
  private readonly unit: number;

  constructor(private readonly course: Course) {
    const { collected, moves } = course;
    this.earliest = firstAbove(collected, 0, 0);
    this.unit = fuelUnit(course.standardFuel, collected);
    this.richest = new Int32Array(moves + 1);
    for (let island = this.earliest, best = island; island <= moves; island++) {
      if (surplus(course, island) > surplus(course, best)) best = island;
      this.richest[island] = best;
    }
  }

  /**
   * The least that burns cost, beyond standard moves in debt, in any plan whose deadline is this one or sooner. Infinity
   * if there is none. O(islands from the first burn to the deadline), which it reports to `stop`.
   *
   * @param plan Takes the latest burns that keep the deadline.
   */
  surcharge(deadline: number, stop: Stop, plan?: Plan): number {
    const { course, richest, earliest, unit } = this;
    const { moves, collected, goal, standardFuel, swimCost, burnCost } = course;
    const target = deadline < moves ? surplus(course, richest[deadline]) - standardFuel : goal;
    const gain = standardFuel - unit;
    if (target >= 0) return 0;
    if (gain === 0) return Infinity;

    const end = Math.min(deadline + 1, moves);
    let ceiling = target + standardFuel * end;
    let depot = ceiling < collected[moves] ? firstAbove(collected, 0, ceiling) : moves;
    // The lowest level from which the last burn that is still to be priced can start.
    let level = gain * (Math.floor(target / gain) + 1);
    let cost = 0;
    let island = end - 1;
    for (; island >= 0 && level <= 0; island--) {
      while (depot >= earliest && collected[depot] > ceiling) depot--;
      if (depot < earliest) break;
      const burnFrom = depot >= island ? collected[depot] - unit : -Infinity;
      ceiling -= standardFuel;
      if (burnFrom <= ceiling) continue;
      ceiling = burnFrom;
      if (plan) plan[island] = EFFICIENCY;
      if (level > ceiling - standardFuel * island) continue;
      const lag = Math.ceil((level + unit - surplus(course, richest[depot])) / standardFuel);
      cost += burnCost + swimCost * Math.max(0, lag - 1);
      level += gain;
    }
    stop(32 + end - island);
    return level > 0 ? cost : Infinity;
  }
}

/** The fuel up to an island, less what standard moves to it use. */
const surplus = ({ collected, standardFuel }: Course, island: number) => collected[island] - standardFuel * island;

/** Whether a move that swims nothing always leaves fuel enough to finish, after which no move costs less than 0. */
export function suitsDeadlines(course: Course): boolean {
  const { moves, collected, goal, standardFuel, swimCost, burnCost } = course;
  if (burnCost < 0 || swimCost === 0) return false;
  for (let island = moves - 1; island >= 0 && collected[island] > 0; island--)
    if (surplus(course, island) - standardFuel > goal) return false;
  return true;
}

/** Splits the range of deadlines with the least bound until it is a single one. `floor` is a lower bound on any cost. */
export function bestDeadline(course: Course, stop: Stop): { floor: number; plan: Plan } {
  const { moves, swimCost } = course;
  const deadlines = new Deadlines(course);
  const ranges = new Heap<{ key: number; first: number; last: number; surcharge: number }>();
  const add = (first: number, last: number, surcharge: number) =>
    ranges.push({ key: swimCost * first + surcharge, first, last, surcharge });
  add(deadlines.earliest, moves, deadlines.surcharge(moves, stop));
  for (let tried = 1; ; tried++) {
    const { key, first, last, surcharge } = ranges.pop();
    if (first === last || tried === MOST_TRIED || stop(0)) {
      const plan = new Uint8Array(moves);
      deadlines.surcharge(last, stop, plan);
      return { floor: key, plan };
    }
    const middle = (first + last) >> 1;
    add(first, middle, deadlines.surcharge(middle, stop));
    add(middle + 1, last, surcharge);
  }
}
