/** A lower bound on the cost of any plan, from a sweep that was stopped part way. O(N log N + states). */
import { type Course, firstAbove } from "./course.ts";
import { LEVEL } from "./frontier.ts";
import type { Outlook } from "./outlook.ts";
import { repayments } from "./repayments.ts";
import type { Sweep } from "./sweep.ts";

/**
 * No state has more fuel than the one that always takes the thriftier move, so none has a nearer depot or less debt.
 * That gives each later move a least cost as a standard move, and a least surcharge on that as a burn.
 */
function leastCosts(course: Course, from: number, level: number) {
  const { moves, collected, standardFuel, swimCost, burnCost } = course;
  const surcharges = new Float64Array(moves - from).fill(Infinity);
  const levels = new Float64Array(moves - from + 1).fill(-Infinity);
  let standard = 0;
  for (let island = from, depot = from, used = level + standardFuel * from; island < moves; island++) {
    levels[island - from] = used - standardFuel * island;
    const debt = collected[island] < used + standardFuel ? swimCost : 0;
    standard += debt;
    if (used >= collected[moves]) break;
    depot = firstAbove(collected, Math.max(island, depot), used);
    surcharges[island - from] = burnCost + swimCost * (depot - island) - debt;
    used = Math.min(used + standardFuel, collected[depot]);
  }
  return { standard, levels, surcharges: surcharges.sort() };
}

export function costFloor(course: Course, { frontier, island }: Sweep, outlook?: Outlook | null): number {
  const { moves, collected, goal, standardFuel } = course;
  const { cells } = frontier;
  const lowest = cells[(frontier.low < frontier.gapStart ? frontier.low : frontier.gapEnd) + LEVEL];
  const { standard, levels, surcharges } = leastCosts(course, island, lowest);
  const sums = new Float64Array(surcharges.length + 1);
  let gainful = 0;
  for (let at = 0; at < surcharges.length; at++) {
    sums[at + 1] = sums[at] + surcharges[at];
    if (surcharges[at] < 0) gainful++;
  }
  let depots = 0;
  for (let at = island; at <= moves; at++) if (at === island || collected[at] > collected[at - 1]) depots++;

  const repayment = repayments(course, island, levels, cells[frontier.cheapest + LEVEL]);
  let least = Infinity;
  frontier.forEach((at) => {
    // A burn takes some fuel, so it lowers the level by less than S.
    const needed = Math.ceil((cells[at + LEVEL] - goal) / Math.max(1, standardFuel - 1));
    const burns = Math.min(surcharges.length, Math.max(needed, Math.min(gainful, depots)));
    const forced = Math.max(sums[burns], sums[gainful] + repayment(cells[at + LEVEL]));
    const ahead = Math.max(standard + forced, outlook?.floor(island, cells[at + LEVEL]) ?? -Infinity);
    least = Math.min(least, frontier.costAt(at) + ahead);
  });
  return least;
}
